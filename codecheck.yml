# Generated from the workflow's outputs. `make` rebuilds every file listed.
---
version: https://codecheck.org.uk/spec/config/1.0/
manifest:
- file: results/figures/classic/exercise_1.pdf
  comment: A figure of classic
- file: results/figures/classic/exercise_2.pdf
  comment: A figure of classic
- file: results/figures/classic/malthus.pdf
  comment: A figure of classic
- file: results/figures/classic/orbits.pdf
  comment: A figure of classic
- file: results/figures/classic/threshold.pdf
  comment: A figure of classic
- file: results/figures/classic/verhulst.pdf
  comment: A figure of classic
- file: results/figures/crocodile/figure_1_1.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_1_2.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_1_3.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_1_4.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_1_5.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_1_6.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_2_1.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_2_2.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_2_3.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_3_1.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_3_2.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_3_3.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_3_4.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/figure_3_5.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/murray.pdf
  comment: A figure of crocodile
- file: results/figures/crocodile/survival_sweep.pdf
  comment: A figure of crocodile
- file: results/figures/ebt/daphnia_dynamics.pdf
  comment: A figure of ebt
- file: results/figures/ebt/figure_1.pdf
  comment: A figure of ebt
- file: results/figures/ebt/figure_1_like_for_like.pdf
  comment: A figure of ebt
- file: results/figures/ebt/figure_2.pdf
  comment: A figure of ebt
- file: results/figures/ebt/forest_refinement.pdf
  comment: A figure of ebt
- file: results/figures/ebt/orders.pdf
  comment: A figure of ebt
- file: results/figures/lynx/figure_3_22.pdf
  comment: A figure of lynx
- file: results/figures/lynx/figure_3_23.pdf
  comment: A figure of lynx
- file: results/figures/lynx/figure_3_24.pdf
  comment: A figure of lynx
- file: results/figures/predprey/figure_1_1.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_1_2.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_1_3.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_1_4.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_2_1.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_1.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_10.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_2.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_3.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_4.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_5.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_6.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_7.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_8.pdf
  comment: A figure of predprey
- file: results/figures/predprey/figure_3_9.pdf
  comment: A figure of predprey
- file: results/figures/predprey/other_models.pdf
  comment: A figure of predprey
- file: results/figures/sweeps/daphnia_amplitude.pdf
  comment: A figure of sweeps
- file: results/tables/classic/exercise_2.csv
  comment: A table of classic
- file: results/tables/classic/threshold_equilibria.csv
  comment: A table of classic
- file: results/tables/crocodile/refinement.csv
  comment: A table of crocodile
- file: results/tables/crocodile/survival_sweep.csv
  comment: A table of crocodile
- file: results/tables/crocodile/table_1_1.csv
  comment: A table of crocodile
- file: results/tables/crocodile/table_1_2.csv
  comment: A table of crocodile
- file: results/tables/crocodile/table_1_3.csv
  comment: A table of crocodile
- file: results/tables/crocodile/table_1_4.csv
  comment: A table of crocodile
- file: results/tables/ebt/forest_refinement.csv
  comment: A table of ebt
- file: results/tables/ebt/orders.csv
  comment: A table of ebt
- file: results/tables/ebt/table_1.csv
  comment: A table of ebt
- file: results/tables/ebt/table_10.csv
  comment: A table of ebt
- file: results/tables/ebt/table_11.csv
  comment: A table of ebt
- file: results/tables/ebt/table_12.csv
  comment: A table of ebt
- file: results/tables/ebt/table_13.csv
  comment: A table of ebt
- file: results/tables/ebt/table_14.csv
  comment: A table of ebt
- file: results/tables/ebt/table_15.csv
  comment: A table of ebt
- file: results/tables/ebt/table_16.csv
  comment: A table of ebt
- file: results/tables/ebt/table_17.csv
  comment: A table of ebt
- file: results/tables/ebt/table_18.csv
  comment: A table of ebt
- file: results/tables/ebt/table_19.csv
  comment: A table of ebt
- file: results/tables/ebt/table_2.csv
  comment: A table of ebt
- file: results/tables/ebt/table_20.csv
  comment: A table of ebt
- file: results/tables/ebt/table_21.csv
  comment: A table of ebt
- file: results/tables/ebt/table_3.csv
  comment: A table of ebt
- file: results/tables/ebt/table_4.csv
  comment: A table of ebt
- file: results/tables/ebt/table_5.csv
  comment: A table of ebt
- file: results/tables/ebt/table_6.csv
  comment: A table of ebt
- file: results/tables/ebt/table_7.csv
  comment: A table of ebt
- file: results/tables/ebt/table_8.csv
  comment: A table of ebt
- file: results/tables/ebt/table_9.csv
  comment: A table of ebt
- file: results/tables/lynx/projections.csv
  comment: A table of lynx
- file: results/tables/lynx/stable_structure.csv
  comment: A table of lynx
- file: results/tables/lynx/table_3_2.csv
  comment: A table of lynx
- file: results/tables/lynx/table_3_3.csv
  comment: A table of lynx
- file: results/tables/predprey/printed_points.csv
  comment: A table of predprey
- file: results/tables/predprey/special_points.csv
  comment: A table of predprey
- file: results/tables/sweeps/daphnia_amplitude.csv
  comment: A table of sweeps
