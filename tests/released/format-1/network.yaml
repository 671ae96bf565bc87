model: {gamma: 1, v_ref: 1}
end_time: 0.3
roads:
  - id: 1.50
    domain: [0, 1]
    cells: 12
    initial: [{until: 0.5, rho: 0.3, w: 1}, {rho: 0.4, y: 0.4, c: 1.1}]
    left: [{until: 0.1, rho: 0.3, w: 1}, {rho: 0.3 - 0.2*t, w: 1}]
  - &ramp {id: ramp, domain: [0, 1], cells: 12, initial: {rho: 0.3, v: 0.6}, left: free}
  - {<<: *ramp, id: 0x10, left: ~, right: {rho: 0.6, v: 0.2}}
  - {id: 4, domain: [0, 1], cells: 12, initial: {rho: 0.2, v: 0.7}}
junctions:
  - id: A
    incoming: [1.5, ramp]
    outgoing: [16, "4"]
    rule: ghmw
    priority: {1.5: 0.6, ramp: 0.4}
    turning: {1.5: {16: 0.7, 4: 0.3}}
    position: [0, 0]
probes:
  - {id: exit, road: 16, x: 0.5}
