# From SMILES to one row of free energies and descriptors per molecule, with xtb alone.
name: Descriptor table with xtb
stages:
  - id: search
    backend: builtin
    operation: generate_conformers
    settings: { max_conformers: 30, energy_window: 6 }
  - id: relax
    backend: xtb
    operation: optimize
    settings: { method: gfn2 }
  - id: keep
    backend: builtin
    operation: select
    settings: { energy_window: 3, max_conformers: 10 }
  - id: thermo
    backend: xtb
    operation: frequencies
    settings: { method: gfn2 }
  - id: describe
    backend: builtin
    operation: descriptors
    settings:
      groups: [graph, shape, autocorrelation]
      # Add values at the atoms that your molecules share, such as:
      # measures:
      #   - { name: carbonyl, type: distance, smarts: "C=O" }
      #   - { name: acid, type: charge, smarts: "[#1:1]OC=O" }
      #   - { name: group, type: sterimol, smarts: "[OH][C:1](=O)[#6:2]" }
