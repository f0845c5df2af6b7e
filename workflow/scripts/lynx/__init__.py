"""An Iberian lynx cohort: a life table and its Leslie matrix."""
