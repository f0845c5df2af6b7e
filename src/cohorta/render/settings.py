"""What the workflow tells the job that draws it."""

from cohorta.documents import Schema


class Graph(Schema):
    needs: dict[str, list[str]]
