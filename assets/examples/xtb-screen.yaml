# Optimise conformers with GFN2-xTB and keep those within 3 kcal/mol. Needs xtb.
name: xtb screen
stages:
  - id: search
    backend: builtin
    operation: generate_conformers
    settings: { max_conformers: 20, energy_window: 10 }
  - id: relax
    backend: xtb
    operation: optimize
    settings: { method: gfn2 }
  - id: keep
    backend: builtin
    operation: select
    settings: { energy_window: 3 }
