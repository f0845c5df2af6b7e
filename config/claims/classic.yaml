format: 2
mathematics: true

claims:
  classic.malthus.solution:
    where: Malthus
    quantity: closed form
    statement: The population grows as $N_0 e^{rt}$.
  classic.malthus.stability:
    where: Malthus
    quantity: stationary solutions
    statement: $N = 0$ is the only stationary solution, and it is unstable.
  classic.verhulst.solution:
    where: Verhulst
    quantity: closed form
    statement: The scaled population is $n_0 e^{rt} / (1 + n_0 (e^{rt} - 1))$.
  classic.verhulst.stability:
    where: Verhulst
    quantity: stationary solutions
    statement: $N = 0$ is unstable and $N = K$ is stable.
  classic.verhulst.sign:
    where: Verhulst
    quantity: direction of change
    statement: The population grows below $K$ and shrinks above it.
  classic.threshold.bistable:
    where: Predation threshold
    quantity: stationary solutions
    statement: With $K/A = 10$ and $rA/B = 0.5$, a threshold divides two stable populations.
  classic.orbits.stability:
    where: Lotka-Volterra
    quantity: stationary points
    statement: The point (0, 0) is unstable, and (1, 1) is marginally stable.
  classic.orbits.matrices:
    where: Lotka-Volterra
    quantity: stability matrices
    statement: The matrix has rows $(1, 0)$, $(0, -\alpha)$ at the origin, and $(0, -1)$, $(\alpha, 0)$ at (1, 1).
  classic.orbits.eigenvalues:
    where: Lotka-Volterra
    quantity: eigenvalues at (1, 1)
    statement: The eigenvalues are $\pm i \sqrt{\alpha}$.
  classic.orbits.conserved:
    where: Lotka-Volterra
    quantity: first integral
    statement: $H = u_2 - \ln u_2 + \alpha (u_1 - \ln u_1)$ is constant along each orbit.
  classic.exercise_1.marginal:
    where: Exercise 1
    quantity: stability of coexistence
    statement: Two populations circle a marginally stable point.
  classic.exercise_2.trace:
    where: Exercise 2
    quantity: real parts of the eigenvalues
    statement: The real parts sum to zero, and a negative one comes with a positive one.
  classic.exercise_2.unstable:
    where: Exercise 2
    quantity: stability of coexistence
    statement: The stationary point of these six species is unstable, as is usual with more than two.

notes:
  - claims: classic.threshold.bistable
    note: The slide gives the parameters and a graph; the wording is our reading of it.
  - claims: classic.exercise_*
    note: The exercises print no answers; this is the slides' general statement, applied to them.
