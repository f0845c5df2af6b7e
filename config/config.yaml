lynx:
  initial: [56, 10, 8, 6, 0]  # females in each age class
  years: 20                   # of projection, in the figures
  shown_decimals: 4           # the text cuts survival to these before it multiplies
  power_iterations: 400       # for the second route to the stable structure
