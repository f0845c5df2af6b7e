include: "workflow/rules/common.smk"


rule all:
    input:
        "results/claims/all.passed",
        lambda wildcards: [path for paths in PRODUCTS.values() for path in paths],
    default_target: True


for name in RULE_FILES:

    include: f"workflow/rules/{name}"
