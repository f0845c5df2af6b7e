"""One function for each statement of the thesis, with the statement as its docstring."""
