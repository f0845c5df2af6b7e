Describe each public name, with an example
