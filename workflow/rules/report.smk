from cohorta.pipeline.wiring import PACKAGE
from cohorta.render.settings import Graph

CHAPTERS = sorted(str(path) for path in Path("report").glob("*.qmd"))
FINISHED = [path for paths in PRODUCTS.values() for path in paths]
PLOTS = [Path(path) for path in FINISHED if path.endswith(".pdf")]


rule workflow_graph:
    input:
        code=code("render.workflow_graph"),
    output:
        figures=figures("workflow", "rules"),
    log:
        "results/logs/workflow_graph.log",
    conda:
        ENVIRONMENT
    params:
        **call("draw", Graph(needs=rule_graph())),
    shell:
        RUN


rule latex_values:
    input:
        ledger="results/claims.csv",
        code=code("render.exports"),
    output:
        macros="results/tables/values.tex",
    log:
        "results/logs/latex_values.log",
    conda:
        ENVIRONMENT
    params:
        **call("values"),
    shell:
        RUN


rule captions:
    input:
        sources=CHAPTERS,
        code=code("render.exports"),
    output:
        texts=[caption_of(path) for path in [*PLOTS, "workflow/rules"]],
    log:
        "results/logs/captions.log",
    conda:
        ENVIRONMENT
    params:
        **call("captions"),
    shell:
        RUN


rule codecheck:
    input:
        products=FINISHED,
        code=code("render.exports"),
    output:
        manifest="results/codecheck.yml",
    log:
        "results/logs/codecheck.log",
    conda:
        ENVIRONMENT
    params:
        **call("codecheck"),
    shell:
        RUN


rule report_documents:
    input:
        sources=["report/_quarto.yml", "report/references.bib", *CHAPTERS],
        inputs=[
            "results/claims.csv",
            *FINISHED,
            *rules.workflow_graph.output,
            *code("report"),
            *sorted(Path("config/models").glob("*.yaml")),
            *sorted((PACKAGE / "render/report/assets").iterdir()),
        ],
        code=code("render.report.build"),
    output:
        html="results/report/index.html",
        pdf="results/report/report.pdf",
    log:
        "results/logs/report_documents.log",
    conda:
        ENVIRONMENT
    params:
        **call("job"),
    shell:
        RUN


publish("report", rules.latex_values, rules.captions, rules.codecheck, rules.report_documents)
