description: "Stop-and-go waves in congested traffic, with the same flow imposed at both ends"
# In metres and seconds.
constants: {flow: 1.2, amplitude: 0.1}
model:
  gamma: 1
  v_max: 40
  rho_max: 0.16
  relaxation: {time: 60}
end_time: 40
roads:
  - id: main
    domain: [0, 500]
    cells: 200
    initial: {rho: "0.12*(1 + amplitude*sin(3*pi*x/500))", q: flow}
    left: {q: flow}
    right: {q: flow}
