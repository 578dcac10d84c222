; situated-planner rcll generate --orders C0 --robots 1 --seed 1
(define (problem rcll-c0-seed1)
  (:domain rcll)
  (:objects
    r1 - robot
    c-bs - base-station
    c-cs1 c-cs2 - cap-station
    c-rs1 c-rs2 - ring-station
    c-ds - delivery-station
    c-bs-input c-bs-output c-cs1-input c-cs1-output c-cs2-input c-cs2-output c-rs1-input c-rs1-output c-rs2-input
      c-rs2-output c-ds-input - side
    start1 - place
    red black silver blue green orange yellow - color
    n0 n1 n2 n3 - count
    o1 - order
    o1-1-base o1-1-capped carrier1 carrier1-emptied - piece)
  (:init
    (= (grip-time) 10) (= (shelf-time) 20) (= (settle-time) 5) (= (late-penalty) 1000)
    (one-more n0 n1) (one-more n1 n2) (one-more n2 n3)
    (spends blue n2 n0) (spends blue n3 n1)
    (spends green n0 n0) (spends green n1 n1) (spends green n2 n2) (spends green n3 n3)
    (spends orange n0 n0) (spends orange n1 n1) (spends orange n2 n2) (spends orange n3 n3)
    (spends yellow n1 n0) (spends yellow n2 n1) (spends yellow n3 n2)
    (= (work-time c-bs) 3.8) (side-of c-bs-input c-bs) (side-of c-bs-output c-bs)
    (up c-bs) (idle c-bs) (vacant c-bs-input) (vacant c-bs-output)
    (= (work-time c-cs1) 21.7) (side-of c-cs1-input c-cs1) (side-of c-cs1-output c-cs1)
    (up c-cs1) (idle c-cs1) (vacant c-cs1-input) (vacant c-cs1-output) (input-clear c-cs1) (cap-missing c-cs1)
    (= (work-time c-cs2) 21.7) (side-of c-cs2-input c-cs2) (side-of c-cs2-output c-cs2)
    (up c-cs2) (idle c-cs2) (vacant c-cs2-input) (vacant c-cs2-output) (input-clear c-cs2) (cap-missing c-cs2)
    (= (work-time c-rs1) 21.5) (side-of c-rs1-input c-rs1) (side-of c-rs1-output c-rs1) (offers c-rs1 yellow)
      (offers c-rs1 blue)
    (up c-rs1) (idle c-rs1) (vacant c-rs1-input) (vacant c-rs1-output) (input-clear c-rs1) (takes-workpieces c-rs1)
      (paid c-rs1 n0)
    (= (work-time c-rs2) 21.5) (side-of c-rs2-input c-rs2) (side-of c-rs2-output c-rs2) (offers c-rs2 green)
      (offers c-rs2 orange)
    (up c-rs2) (idle c-rs2) (vacant c-rs2-input) (vacant c-rs2-output) (input-clear c-rs2) (takes-workpieces c-rs2)
      (paid c-rs2 n0)
    (= (work-time c-ds) 4.7) (side-of c-ds-input c-ds)
    (up c-ds) (idle c-ds) (vacant c-ds-input) (input-clear c-ds) (takes-workpieces c-ds)
    (waiting r1 start1)
    (placed nothing)
    (source o1-1-base c-bs-input) (follows o1-1-base nothing) (destination o1-1-base c-cs2-input)
      (goes-into o1-1-base c-cs2) (becomes o1-1-base o1-1-capped) (needs-cap o1-1-base) (base-color o1-1-base black)
      (in-stock o1-1-base) (unclaimed o1-1-base)
    (source o1-1-capped c-cs2-output) (follows o1-1-capped nothing) (destination o1-1-capped c-ds-input)
      (goes-into o1-1-capped c-ds) (fills o1-1-capped o1) (unclaimed o1-1-capped)
    (source carrier1 c-cs2-input) (follows carrier1 nothing) (destination carrier1 c-cs2-input)
      (becomes carrier1 carrier1-emptied) (carrier carrier1) (unclaimed carrier1)
    (source carrier1-emptied c-cs2-output) (follows carrier1-emptied nothing) (destination carrier1-emptied c-ds-input)
      (goes-into carrier1-emptied c-ds) (scrap carrier1-emptied) (unclaimed carrier1-emptied)
    (committed o1) (window-open o1) (at 270 (not (window-open o1)))
    (= (travel-time start1 c-bs-input) 11.3) (= (travel-time start1 c-cs2-input) 18.1)
      (= (travel-time start1 c-cs2-output) 20.3)
    (= (travel-time c-cs2-input c-bs-input) 13.3) (= (travel-time c-cs2-input c-cs2-input) 0.1)
      (= (travel-time c-cs2-input c-cs2-output) 4.1)
    (= (travel-time c-ds-input c-bs-input) 10.6) (= (travel-time c-ds-input c-cs2-input) 10.9)
      (= (travel-time c-ds-input c-cs2-output) 13.9)
    (= (travel-time c-bs-input c-cs2-input) 13.3)
    (= (travel-time c-cs2-output c-ds-input) 13.9))
  (:goal (and
    (handed-in o1-1-capped)))
  (:metric minimize (total-time)))
