# Saldaña García (2016), (2.16).
kind: formulas
variables: {omega: {description: Age}}
parameters: {beta0: 1, alpha: 1}
definitions: {beta: beta0*omega*exp(-alpha*omega)}
