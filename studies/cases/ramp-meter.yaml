description: "An on-ramp whose meter is green for half of each minute; the ramp fills, and a queue waits before it"
# In metres and seconds.
constants: {rate: 0.3, cycle: 60}
model:
  gamma: 1
  v_max: 30
  rho_max: 0.2
  relaxation: {time: 20}
end_time: 300
roads:
  - {id: main, domain: [-1000, 0], cells: 100, initial: {rho: 0.07, w: v_max}, left: {q: 1.365, w: v_max}}
  - id: ramp
    domain: [-200, 0]
    cells: 20
    model: {v_max: 15, rho_max: 0.1}
    initial: {rho: 0.02, w: v_max}
    left: {q: 0.24, w: v_max}
  - {id: next, domain: [0, 1000], cells: 100, initial: {rho: 0.07, w: v_max}}
junctions:
  - id: merge
    incoming: [main, ramp]
    outgoing: [next]
    limit: {ramp: "rate*step(mod(t, cycle) - cycle/2)"}
