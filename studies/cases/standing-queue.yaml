description: "Fast traffic meets a light, standing queue; DG on a fixed mesh sends the shock the wrong way"
model: {gamma: 3, v_ref: 1}
end_time: 0.2
roads:
  - id: main
    domain: [0, 1]
    cells: 200
    initial:
      - {until: 0.5, rho: 0.3, v: 0.9}
      - {rho: 0.1, v: 0}
