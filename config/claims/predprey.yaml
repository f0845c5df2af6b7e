table: predprey.csv

claims:
  predprey.proposition_3_2_1: {where: Proposition 3.2.1, quantity: stability of extinction,
    statement: Extinction is unstable exactly when either species' net reproduction exceeds 1.}
  predprey.proposition_3_2_2: {where: Proposition 3.2.2, quantity: competition,
    statement: "Competition stabilises, and gives no stable cycle for positive r1 and r2."}
  predprey.proposition_3_2_3: {where: Proposition 3.2.3, quantity: selective predation,
    statement: "With selective predation, competition in either species allows stable cycles."}
  predprey.proposition_3_3_1: {where: Proposition 3.3.1, quantity: cannibalism,
    statement: Stable cycles join the two Hopf points of the cannibal model.}
  predprey.figure_3_1.exchange: {where: Figure 3.1, quantity: stability at label 2,
    statement: Coexistence gives up its stability to the prey-only branch at label 2.}
  predprey.figure_3_2.family: {where: Figure 3.2, quantity: the cycles from label 8,
    statement: The cycles are unstable and grow in amplitude and period.}
  predprey.figure_3_3.stable: {where: Figure 3.3, quantity: stability of coexistence,
    statement: Coexistence is stable and its norm grows with r2.}
  predprey.figure_3_5.decline: {where: Figure 3.5, quantity: effect of competition,
    statement: Both species decline as r1 grows.}
  predprey.figure_3_10.stability: {where: Figure 3.10, quantity: stability under harvest,
    statement: Coexistence is unstable under the first harvest and stable under the second.}
  predprey.one_branch: {where: "Figures 3.3, 3.5 and 3.10", quantity: number of branches,
    statement: There is only one branch of equilibria.}
  predprey.reduction: {where: Section 2.3, quantity: reduction to six equations,
    statement: The base model follows from the two McKendrick equations.}
  predprey.equation_3_34: {where: Equation (3.34), quantity: prey mortality,
    statement: Predation enters the mortality as minus alpha D.}
  predprey.equation_3_44: {where: Equation (3.44), quantity: competition in the equation for A1,
    statement: The loss to competition is r1 B P.}
  predprey.equation_3_79: {where: Equation (3.79), quantity: predators' net reproduction,
    statement: The predators' net reproduction exceeds 1 at these values.}
  predprey.caption_3_4: {where: Figure 3.4, quantity: caption, statement: The system is (3.19)-(3.24).}
  predprey.caption_3_5: {where: Figure 3.5, quantity: caption, statement: The system is (3.46)-(3.51).}
  predprey.caption_3_7: {where: Figure 3.7, quantity: caption, statement: The system is (3.19)-(3.24).}

corrections:
  predprey.figure_3_9.s_upper:
    correct: "0.3955608"
    note: The printed value is Figure 3.8's Hopf point, at r1 = 0.0002 and not at 0.
    confirmed_by: &roots root-finding on the eigenvalues, without continuation
  predprey.figure_3_9.tip_r1:
    {correct: "0.00140628", note: &near The printed pair is a nearby point of the curve., confirmed_by: *roots}
  predprey.figure_3_9.tip_s: {correct: "0.32301", note: *near, confirmed_by: *roots}
  predprey.figure_3_5.decline:
    correct: Predators decline throughout; prey reach a minimum and then rise.
    note: The rise is slight.
    confirmed_by: integrating the model until it settles
  predprey.one_branch:
    correct: There is also an unstable branch on which predators do not breed.
    note: It has no biological meaning, but Figures 3.1 and 3.8 do draw such a branch.
    confirmed_by: the eigenvalue sqrt(beta2) - k - nu of the predators' birth equations there
  predprey.equation_3_34:
    correct: It enters as plus alpha D.
    note: Equations (3.36)-(3.38) have the right sign.
    confirmed_by: &direct a direct solution of the McKendrick equations
  predprey.equation_3_44:
    {correct: The loss is r1 A1 P., note: Equation (3.21) has the right term., confirmed_by: *direct}
  predprey.equation_3_79:
    correct: It does only for s above 0.722.
    note: The formula used leaves out the factor s.
    confirmed_by: the eigenvalues at extinction
  predprey.caption_3_4:
    correct: The system is (3.42)-(3.47).
    note: &caption The text names the right system.
    confirmed_by: &pair a pair of imaginary eigenvalues at the plotted Hopf point
  predprey.caption_3_5: {correct: The system is (3.52)-(3.57)., note: *caption, confirmed_by: *pair}
  predprey.caption_3_7: {correct: The system is (3.52)-(3.57)., note: *caption, confirmed_by: *pair}

notes:
  - claims: predprey.figure_3_10.stability
    note: The section gives no values. We take (3.31)-(3.32); the later xi = 1.9 makes P negative.
  - claims: [predprey.figure_3_3.stable, predprey.figure_3_10.stability]
    note: Tested above zero; at zero the equilibrium is a centre.
  - claims: predprey.proposition_3_2_2
    note: Tested on the computed branches and Hopf curve, which is evidence and not a proof.
