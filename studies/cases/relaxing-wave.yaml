description: "A smooth periodic wave whose drivers relax towards V = 1 − ρ"
model:
  gamma: 1
  v_ref: 1
  relaxation: {time: 0.5, speed: "1 - rho"}
end_time: 0.2
roads:
  - id: main
    domain: [0, 1]
    cells: 80
    initial: {rho: "0.4 + 0.2*sin(2*pi*x)", v: "0.5 + 0.1*cos(2*pi*x)"}
    periodic: true
