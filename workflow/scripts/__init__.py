"""The studies, each a folder that imports only Cohorta's public names."""
