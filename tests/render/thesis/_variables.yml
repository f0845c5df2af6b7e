species: loggerhead
