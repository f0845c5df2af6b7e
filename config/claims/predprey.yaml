format: 2
mathematics: true
table: predprey.csv

claims:
  predprey.figure_1_1.fold:
    where: Section 1.3.1
    quantity: saddle-node bifurcation
    statement: Equilibria at $\pm\sqrt{-\mu}$, with eigenvalue $2x$, meet in a fold at $\mu = 0$ and vanish.
  predprey.figure_1_2.supercritical:
    where: Section 1.3.2
    quantity: supercritical pitchfork
    statement: In $dx/dt = \mu x + \alpha x^3$ with $\alpha < 0$, a stable pair at $\pm\sqrt{-\mu/\alpha}$ exists once $x = 0$ is unstable.
  predprey.figure_1_2.subcritical:
    where: Section 1.3.2
    quantity: subcritical pitchfork
    statement: For $\alpha > 0$, an unstable pair at $\pm\sqrt{-\mu/\alpha}$ exists while $x = 0$ is stable.
  predprey.figure_1_3.transcritical:
    where: Section 1.3.3
    quantity: transcritical bifurcation
    statement: The equilibria 0 and $\mu$, with eigenvalues $\mu$ and $-\mu$, exchange stability at $\mu = 0$.
  predprey.figure_1_4.hopf:
    where: Section 1.3.4
    quantity: Hopf bifurcation
    statement: The origin has eigenvalues $\mu \pm i$, and a Hopf point at $\mu = 0$.
  predprey.figure_1_4.cycle:
    where: Section 1.3.4
    quantity: limit cycle
    statement: Orbits tend to the origin for $\mu < 0$, else to a circle of radius $\sqrt{\mu}$ and period $2\pi$.

  predprey.figure_2_1.peak:
    where: Section 2.3, after (2.16)
    quantity: shape of the fertility
    statement: Fertility is zero at birth and in old age, and peaks at age $1/\alpha$ at $\beta_0/(\alpha e)$.
  predprey.reduction:
    where: Section 2.3
    quantity: reduction to six equations
    statement: The base model follows from the two McKendrick equations.
  predprey.equation_2_52:
    where: Equation (2.52)
    quantity: density in the second integral
    statement: By parts, the two integrals (2.52) give the terms of the base model that hold $A_1$ and $A_2$.
    quote: $\beta_2 \omega e^{-k\omega} \rho_\omega(\omega, t)$
  predprey.citation_2_41:
    where: Section 2.3, last paragraph but two
    quantity: equations cited
    statement: In (2.41) and (2.44), $A_1$ and $A_2$ are multiplied by $\beta_1$ and $\beta_2$.
    quote: en (2.41) y (2.44) aparecen multiplicadas

  predprey.systems:
    where: Sections 3.2 and 3.3
    quantity: derivation of the systems
    statement: Under their laws, the base model gives (3.19)-(3.24), (3.52)-(3.57) and (3.71)-(3.76).
  predprey.proposition_3_2_1:
    where: Proposition 3.2.1
    quantity: stability of extinction
    statement: Extinction is unstable exactly when either species' net reproduction exceeds 1.
  predprey.extinction.jacobian:
    where: Proof of Proposition 3.2.1
    quantity: Jacobian
    statement: The matrix in the proof of Proposition 3.2.1 is the Jacobian of (3.19)-(3.24).
  predprey.extinction.eigenvalues:
    where: Proof of Proposition 3.2.1
    quantity: eigenvalues at extinction
    statement: At extinction the eigenvalues are $-\varphi \pm \sqrt{\beta_1}$, $-\xi \pm \sqrt{\beta_2}$, $-\mu_0$ and $-\nu_0$.
  predprey.extinction.net_reproduction:
    where: Equations (3.28)-(3.30)
    quantity: net reproduction
    statement: The integrals (3.16) and (3.17) equal (3.28) and (3.29), and at extinction (3.30).
  predprey.extinction.base_values:
    where: Section 3.2, after (3.32)
    quantity: stability of extinction
    statement: The values (3.31)-(3.32) satisfy (3.26), so that extinction is unstable.
  predprey.extinction.selective:
    where: Section 3.2.1, after (3.57)
    quantity: eigenvalues at extinction
    statement: Selective predation leaves the eigenvalues at extinction as they were.

  predprey.figure_3_1.branches:
    where: Figure 3.1
    quantity: number of branches
    statement: For $r_1$ from 0 to 2 there are three branches of equilibria and one of unstable cycles.
  predprey.figure_3_1.exchange:
    where: Figure 3.1
    quantity: stability of branch 1-3
    statement: Branch 1-3 is stable before label 2 and unstable after it.
  predprey.figure_3_1.branch_6_7:
    where: Section 3.2, paragraph before Figure 3.1
    quantity: the branch that gains stability
    statement: Branch 6-7 gains stability at label 2.
    quote: los puntos de la rama 6-7
  predprey.figure_3_1.constant_prey:
    where: Figure 3.1
    quantity: prey along branch 1-3
    statement: Along branch 1-3, the prey and their births are constant.
  predprey.figure_3_1.predators:
    where: Figure 3.1
    quantity: predators along branch 1-3
    statement: Along branch 1-3, the predators and their births fall, and die out at label 2.
  predprey.figure_3_1.prey_alone:
    where: Figure 3.1
    quantity: prey along branch 4-6
    statement: Branch 4-6 has no predators, and its prey fall as competition grows.
  predprey.figure_3_1.label_5:
    where: Figure 3.1
    quantity: predators along branch 7-9
    statement: Along branch 7-9, the predators fall, and die out at label 5.
  predprey.figure_3_2.family:
    where: Figure 3.2
    quantity: the cycles from label 8
    statement: The cycles from label 8 are unstable, and both species' swings grow with the period.
  predprey.equation_3_34:
    where: Section 3.2, equation (3.34)
    quantity: prey mortality
    statement: The mortalities (3.34) and (3.35) give the system (3.36)-(3.41).
  predprey.figure_3_3.stable:
    where: Figure 3.3
    quantity: stability of coexistence
    statement: Coexistence is stable for every $r_2$, and its norm grows with $r_2$ because the prey do.
  predprey.one_branch:
    where: Figures 3.3 and 3.5
    quantity: number of branches
    statement: Figures 3.3 and 3.5 have only one branch of equilibria.
    quote: solo hay una rama de soluciones estacionarias
  predprey.equation_3_44:
    where: Section 3.2, equation (3.44)
    quantity: competition in the equation for $A_1$
    statement: The systems (3.19)-(3.24) and (3.36)-(3.41) are special cases of (3.42)-(3.47).
  predprey.caption_3_4:
    where: Caption of Figure 3.4
    quantity: equations cited
    statement: The figure continues the Hopf point of (3.19)-(3.24) in two parameters.
    quote: de la bifurcación de Hopf del sistema (3.19)-(3.24)
  predprey.figure_3_4.negative:
    where: Figure 3.4
    quantity: sign of $r_1$ on the curve
    statement: For positive $r_2$, the Hopf point of Figure 3.1 exists only at negative $r_1$.
  predprey.figure_3_4.unstable:
    where: Section 3.2, footnote 3
    quantity: cycles along the curve
    statement: The cycles born along the curve of Figure 3.4 are unstable.
  predprey.proposition_3_2_2:
    where: Proposition 3.2.2
    quantity: competition
    statement: Competition stabilises, and gives no stable cycle for positive $r_1$ and $r_2$.

  predprey.caption_3_5:
    where: Section 3.2.1, caption of Figure 3.5
    quantity: equations cited
    statement: The figure is the bifurcation diagram of (3.46)-(3.51).
  predprey.figure_3_5.stability:
    where: Figure 3.5
    quantity: stability of coexistence
    statement: The equilibrium turns from unstable to stable at the Hopf point.
  predprey.figure_3_5.decline:
    where: Figure 3.5
    quantity: effect of competition
    statement: Both prey and predators decline as $r_1$ grows.
    quote: ambos, presas y depredadores disminuyen en cantidad
  predprey.figure_3_6.norm:
    where: Figure 3.6
    quantity: effect of competition
    statement: The norm grows with $r_2$ because the prey do.
  predprey.caption_3_7:
    where: Section 3.2.1, caption of Figure 3.7
    quantity: equations cited
    statement: The figure continues the Hopf point of (3.19)-(3.24) in two parameters.
  predprey.figure_3_7.joins:
    where: Figure 3.7
    quantity: ends of the curve
    statement: Figure 3.7 relates the Hopf points of Figures 3.5 and 3.6.
  predprey.proposition_3_2_3:
    where: Proposition 3.2.3, with Figures 3.5 and 3.6
    quantity: selective predation
    statement: With selective predation, competition lets both species coexist on stable cycles.
  predprey.citation_3_53:
    where: Proposition 3.2.3
    quantity: equations cited
    statement: The model with selective predation is (3.52)-(3.53).
    quote: con depredación selectiva (3.52)-(3.53)

  predprey.equation_3_70:
    where: Equations (3.69) and (3.70)
    quantity: share of the young that survives
    statement: The share (3.69) lies between 0 and 1, grows with $P$, and is 1 at $D = 0$ and as $P$ grows.
  predprey.equation_3_79:
    where: Equation (3.79)
    quantity: net reproduction
    statement: At the values (3.77)-(3.78), both net reproductions (3.16) and (3.17) exceed 1.
    quote: $R_\rho(0,0) > 1$, $R_\sigma(0,0) > 1$
  predprey.figure_3_8.branches:
    where: Figure 3.8
    quantity: branches and cycles
    statement: There are two branches of equilibria, and stable cycles join the two Hopf points.
  predprey.figure_3_8.first_branch:
    where: Figure 3.8
    quantity: stability of the first branch
    statement: The first branch is stable up to label 2, and loses its stability there.
  predprey.figure_3_8.negative_births:
    where: Figure 3.8
    quantity: births along branch 2-4
    statement: Between labels 2 and 4, the predators' births are negative.
  predprey.figure_3_8.three_parts:
    where: Figure 3.8
    quantity: stability of branch 2-7
    statement: Branch 2-7 is stable from 2 to 5, unstable from 5 to 6, and stable from 6 to 7.
  predprey.figure_3_8.trends:
    where: Figure 3.8
    quantity: trends along branch 2-7
    statement: Along branch 2-7, the prey and their births fall with $s$, and the predators' births rise.
  predprey.figure_3_9.merge:
    where: Figure 3.9
    quantity: number of Hopf points
    statement: Two Hopf points merge at the tip; at any greater $r_1$ there is none, whatever $s$ is.
  predprey.proposition_3_3_1:
    where: Proposition 3.3.1
    quantity: cannibalism
    statement: The cannibal model has stable cycles at various values of $s$ and $r_1$.

  predprey.figure_3_10.one_branch:
    where: Figure 3.10
    quantity: number of branches
    statement: Each harvest gives only one branch of equilibria.
    quote: solo hay una rama de soluciones estacionarias
  predprey.figure_3_10.no_bifurcation:
    where: Figure 3.10
    quantity: bifurcations under harvest
    statement: As the harvest varies there is no fold or branch point, and there are no cycles.
  predprey.figure_3_10.stability:
    where: Figure 3.10
    quantity: stability under harvest
    statement: Coexistence is unstable under the first harvest and stable under the second.
  predprey.figure_3_10.constant_predators:
    where: Figure 3.10
    quantity: predators under the first harvest
    statement: Under the first harvest the predators are constant, and their births grow with $\lambda$.

readings:
  - claims: predprey.figure_3_10.*
    finding: harvest-parameters
    note: The section gives no parameter values, so we take (3.31)-(3.32).
  - claims: predprey.equation_2_52
    finding: rho-for-sigma
    note: >-
      The subscript $\omega$ marks a derivative by age.
      In our copy the second integral holds the prey's density $\rho$. We read the predators' density
      $\sigma$, as (2.29) and (2.31) have it.
  - claims: predprey.citation_2_41
    finding: citation-of-the-births
    note: In our copy each number is one too high. We read (2.40) and (2.43).
  - claims: predprey.figure_3_1.branch_6_7
    finding: branch-labels
    note: >-
      The next paragraphs put labels 6 and 7 on different branches, and say that 4-6 is the one that
      gains stability. We read 4-6, since our copy lacks the figure that would settle it.
  - claims: predprey.citation_3_53
    finding: citation-of-the-selective-model
    note: In our copy the range ends at (3.53). We read (3.57), as the caption of Figure 3.6 has it.

corrections:
  predprey.figure_3_9.s_upper:
    quote: Para $s$ fuera del intervalo (0.23422, 0.39042)
    correct: "0.39556"
    finding: upper-end-of-the-cycles
    note: >-
      The text says that $r_1$ is negative beyond this end. The printed value is the second Hopf point
      of Figure 3.8, where $r_1$ is still positive. The lower end is rightly taken at $r_1 = 0$.
    confirmed_by: root-finding on the eigenvalues at $r_1 = 0$, without continuation
  predprey.equation_3_34:
    quote: $\mu = \mu_0 - \alpha D$
    correct: The mortality is $\mu_0 + \alpha D$.
    finding: sign-of-predation
    note: In our copy the sign is a minus, which contradicts (3.36)-(3.38). No result depends on it.
    confirmed_by: the thesis's earlier mortality (3.14), at $r_1 = 0$
  predprey.equation_3_44:
    quote: $dA_1/dt = -\varphi A_1 - r_1 B_\rho P - \alpha A_1 D + B_\rho$
    correct: The second term is $r_1 A_1 P$.
    finding: competition-term
    note: >-
      The term repeats that of (3.43). The text says that the system contains the two earlier
      models, but with this term it does not contain (3.21).
    confirmed_by: a direct solution of the McKendrick equations, which only the corrected system follows
  predprey.caption_3_5:
    quote: Diagrama de bifurcación del sistema (3.46)-(3.51)
    correct: &selective The system is (3.52)-(3.57).
    finding: caption-of-figure-3-5
    note: >-
      The range ends with the laws of selective predation, but its differential equations belong to
      the model before.
    confirmed_by: &derivation deriving (3.52)-(3.57) from the section's laws (3.49)-(3.51)
  predprey.caption_3_7:
    quote: de la bifurcación de Hopf del sistema (3.19)-(3.24)
    correct: *selective
    finding: caption-of-figure-3-7
    note: The caption repeats that of Figure 3.4. The text ties the figure to Figures 3.5 and 3.6.
    confirmed_by: *derivation

truncated: [predprey.figure_3_5.hopf]

tolerances:
  - claims: predprey.figure_3_9.tip_s
    absolute: 1.5e-3
    note: The curve is flat at its tip, so one step along it moves $s$ in the third decimal.
  - claims: predprey.figure_3_9.tip_r1
    absolute: 1.3e-6
    note: The allowance covers the fall of the curve over that step in $s$, and the digits cut from $r_1$.

notes:
  - claims: predprey.figure_3_9.tip_*
    finding: tip-within-a-step
    note: >-
      The thesis takes this point from its computed curve, and gives no step size. Ours is the exact
      tip. The printed pair lies on our curve, so we allow for a computed point one step from the tip.
  - claims: predprey.equation_3_79
    note: >-
      The thesis counts births, not the young that escape being eaten. Without prey, predators
      persist only if $s$ is large.
  - claims: [predprey.one_branch, predprey.figure_3_10.one_branch]
    note: >-
      We count equilibria at which both species live and breed. There are others, such as extinction
      and an unstable branch of predators without births, but none meets this branch in the range drawn.
  - claims: predprey.figure_3_5.decline
    note: >-
      The text gives no range of $r_1$, so we take the thesis's range for Figure 3.1, and allow a slight
      rebound. The rebound grows if the range is extended.
  - claims: predprey.figure_3_1.branches
    note: The count leaves out extinction, and the neutral cycles round coexistence at $r_1 = 0$.
  - claims:
      - predprey.figure_3_1.exchange
      - predprey.figure_3_3.stable
      - predprey.figure_3_10.stability
      - predprey.figure_3_10.no_bifurcation
    note: It is tested above zero, because at zero the equilibrium is a centre.
  - claims: predprey.figure_3_10.no_bifurcation
    note: Cycles are sought only at Hopf points.
  - claims: predprey.proposition_3_2_2
    note: We run the system with (3.44) corrected. Runs at a grid of values are evidence, not a proof.
