description: "Three lanes become two, and a queue grows before the drop"
# In metres and seconds.
model: {gamma: 1, v_max: 30, rho_max: 0.3}
end_time: 20
roads:
  - {id: wide, domain: [-1000, 0], cells: 200, initial: {rho: 0.12, w: 30}}
  - {id: narrow, domain: [0, 1000], cells: 200, model: {rho_max: 0.2}, initial: {rho: 0.02, w: 30}}
junctions:
  - {id: drop, incoming: [wide], outgoing: [narrow]}
