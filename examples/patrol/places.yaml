actions:
  drive:
    parameters: [robot, from, to]
    destination: to
places:
  dock: { x: -2.0, y: -0.5 }
  gate: { x: 1.8, y: 0.5, yaw: 1.57 }
  store: { x: 0.5, y: -1.8, yaw: 3.14 }
