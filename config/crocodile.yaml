crocodile:
  nesting:                              # chapter 1
    starts:                             # f1, f2, m2, m3: (1.12) and (1.13)
      case1: [3000, 1000, 1500, 50]
      case2: [8000, 1000, 1500, 50]
    until: 400                          # years
    arctangent_until: 700               # what Table 1.4 was run to; the text gives no new horizon
    rtol: 1e-3                          # ode45's defaults
    atol: 1e-6
    samples: 401                        # points on each curve
    decline: {b: 0.1, d: 0.2}           # Figure 1.4
    decline_until: 35
    similar: 0.02                       # our reading of "very similar", as a relative difference
