include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        "results/claims/all.passed",
        lambda wildcards: [path for paths in PRODUCTS.values() for path in paths],


for name in RULE_FILES:

    include: f"workflow/rules/{name}"
