; Production in the RoboCup Logistics League. docs/rcll-model.md explains the choices.
;
; A `piece` is a workpiece at one stage: a machine turns one piece into the next. So the way of a product through
; the machines is static, and the planner decides which robot carries what, in which order, and when.
;
; A robot drives to the waiting spot at a machine's side, and takes the side itself only to grip. Gripping includes
; lining up and backing off. One robot has a side at a time, and it cannot drive until it has finished.
(define (domain rcll)
  (:requirements :typing :durative-actions :timed-initial-literals :fluents)

  (:types
    robot place machine piece order color count - object
    side - place
    base-station cap-station ring-station delivery-station - machine)

  (:constants nothing - piece)

  (:predicates
    ; The field
    (side-of ?s - side ?m - machine)
    (offers ?m - machine ?c - color)
    (one-more ?old ?new - count)                  ; a slide holds three bases at most
    (spends ?c - color ?old ?new - count)         ; what a ring of this color leaves in the slide

    ; The way of each piece
    (source ?w - piece ?p - place)
    (destination ?w - piece ?s - side)
    (goes-into ?w - piece ?m - machine)
    (becomes ?w ?next - piece)
    (base-color ?w - piece ?c - color)
    (needs-ring ?w - piece ?c - color)
    (needs-cap ?w - piece)
    (carrier ?w - piece)
    (scrap ?w - piece)                                 ; a spare base or an emptied carrier
    (fills ?w - piece ?o - order)
    (follows ?w ?previous - piece)                     ; put down after ?previous, which may be `nothing`

    ; Robots, each in exactly one of these states unless it is acting
    (waiting ?r - robot ?p - place)
    (fetching ?r - robot ?w - piece)
    (holding ?r - robot ?w - piece)
    (bringing ?r - robot ?w - piece ?s - side)
    (sent ?r - robot ?p - place)
    (sent-with ?r - robot ?w - piece)

    ; Machines
    (vacant ?s - side)
    (up ?m - machine)
    (idle ?m - machine)
    (emptied ?m - machine)
    (input-clear ?m - machine)
    (takes-workpieces ?m - machine)                    ; false only for a cap station without a cap
    (cap-missing ?m - machine)
    (paid ?m - ring-station ?n - count)

    ; Pieces
    (in-stock ?w - piece)
    (unclaimed ?w - piece)
    (at-input ?w - piece ?m - machine)
    (at-output ?w - piece ?m - machine)
    (made ?w - piece)
    (taken ?w - piece)
    (placed ?w - piece)
    (handed-in ?w - piece)

    ; Orders
    (window-open ?o - order)
    (may-commit ?o - order)
    (committed ?o - order)
    (accepts-late ?o - order))

  (:functions
    (travel-time ?from ?to - place)
    (errand-time ?r - robot)
    (grip-time)
    (shelf-time)
    (work-time ?m - machine)
    (settle-time)
    (late-penalty))

  ; Robots

  (:durative-action move-to-get
    :parameters (?r - robot ?w - piece ?from - place ?to - side)
    :duration (= ?duration (travel-time ?from ?to))
    :condition (and (at start (source ?w ?to)) (at start (waiting ?r ?from)) (at start (unclaimed ?w)))
    :effect (and (at start (not (waiting ?r ?from))) (at start (not (unclaimed ?w))) (at end (fetching ?r ?w))))

  (:durative-action get
    :parameters (?r - robot ?w - piece ?s - side ?m - machine)
    :duration (= ?duration (grip-time))
    :condition (and
      (at start (source ?w ?s)) (at start (side-of ?s ?m))
      (at start (fetching ?r ?w)) (at start (vacant ?s)) (at start (at-output ?w ?m)))
    :effect (and
      (at start (not (fetching ?r ?w))) (at start (not (vacant ?s))) (at start (not (at-output ?w ?m)))
      (at end (holding ?r ?w)) (at end (vacant ?s)) (at end (emptied ?m)) (at end (taken ?w))))

  ; A shelf is refilled once it is empty, so it never runs out.
  (:durative-action get-carrier
    :parameters (?r - robot ?w - piece ?s - side ?m - cap-station)
    :duration (= ?duration (shelf-time))
    :condition (and
      (at start (carrier ?w)) (at start (source ?w ?s)) (at start (side-of ?s ?m))
      (at start (fetching ?r ?w)) (at start (vacant ?s)))
    :effect (and
      (at start (not (fetching ?r ?w))) (at start (not (vacant ?s)))
      (at end (bringing ?r ?w ?s)) (at end (vacant ?s)) (at end (taken ?w))))

  (:durative-action move-to-put
    :parameters (?r - robot ?w - piece ?from - place ?to - side)
    :duration (= ?duration (travel-time ?from ?to))
    :condition (and (at start (source ?w ?from)) (at start (destination ?w ?to)) (at start (holding ?r ?w)))
    :effect (and (at start (not (holding ?r ?w))) (at end (bringing ?r ?w ?to))))

  ; Nothing is taken back from an input, so a cap station is given only what it can work on.
  (:durative-action put
    :parameters (?r - robot ?w - piece ?s - side ?m - machine ?previous - piece)
    :duration (= ?duration (grip-time))
    :condition (and
      (at start (goes-into ?w ?m)) (at start (side-of ?s ?m)) (at start (follows ?w ?previous))
      (at start (bringing ?r ?w ?s)) (at start (vacant ?s)) (at start (placed ?previous))
      (at start (up ?m)) (at start (input-clear ?m)) (at start (takes-workpieces ?m)))
    :effect (and
      (at start (not (bringing ?r ?w ?s))) (at start (not (vacant ?s))) (at start (not (input-clear ?m)))
      (at end (waiting ?r ?s)) (at end (vacant ?s)) (at end (at-input ?w ?m)) (at end (placed ?w))))

  (:durative-action put-carrier
    :parameters (?r - robot ?w - piece ?s - side ?m - cap-station ?previous - piece)
    :duration (= ?duration (grip-time))
    :condition (and
      (at start (carrier ?w)) (at start (side-of ?s ?m)) (at start (follows ?w ?previous))
      (at start (bringing ?r ?w ?s)) (at start (vacant ?s)) (at start (placed ?previous))
      (at start (up ?m)) (at start (input-clear ?m)) (at start (cap-missing ?m)))
    :effect (and
      (at start (not (bringing ?r ?w ?s))) (at start (not (vacant ?s))) (at start (not (input-clear ?m)))
      (at end (waiting ?r ?s)) (at end (vacant ?s)) (at end (at-input ?w ?m)) (at end (placed ?w))))

  (:durative-action pay
    :parameters (?r - robot ?w - piece ?s - side ?m - ring-station ?previous - piece ?old ?new - count)
    :duration (= ?duration (grip-time))
    :condition (and
      (at start (scrap ?w)) (at start (side-of ?s ?m)) (at start (follows ?w ?previous))
      (at start (bringing ?r ?w ?s)) (at start (vacant ?s)) (at start (placed ?previous))
      (at start (up ?m)) (at start (one-more ?old ?new)) (at start (paid ?m ?old)))
    :effect (and
      (at start (not (bringing ?r ?w ?s))) (at start (not (vacant ?s))) (at start (not (paid ?m ?old)))
      (at end (waiting ?r ?s)) (at end (vacant ?s)) (at end (paid ?m ?new)) (at end (placed ?w))))

  ; Drives that the planner does not choose: to look for machines, and to finish one that an earlier plan began.

  (:durative-action go
    :parameters (?r - robot ?to - place)
    :duration (= ?duration (errand-time ?r))
    :condition (at start (sent ?r ?to))
    :effect (and (at start (not (sent ?r ?to))) (at end (waiting ?r ?to))))

  (:durative-action carry
    :parameters (?r - robot ?w - piece)
    :duration (= ?duration (errand-time ?r))
    :condition (at start (sent-with ?r ?w))
    :effect (and (at start (not (sent-with ?r ?w))) (at end (holding ?r ?w))))

  ; Machines. Each action is one instruction to the refbox, and lasts until the machine has finished.

  (:durative-action dispense
    :parameters (?m - base-station ?w - piece ?s - side ?c - color)
    :duration (= ?duration (work-time ?m))
    :condition (and
      (at start (base-color ?w ?c)) (at start (source ?w ?s)) (at start (side-of ?s ?m))
      (at start (up ?m)) (at start (idle ?m)) (at start (in-stock ?w)))
    :effect (and
      (at start (not (idle ?m))) (at start (not (in-stock ?w)))
      (at end (at-output ?w ?m)) (at end (made ?w))))

  (:durative-action buffer-cap
    :parameters (?m - cap-station ?w ?next - piece)
    :duration (= ?duration (work-time ?m))
    :condition (and
      (at start (carrier ?w)) (at start (becomes ?w ?next))
      (at start (up ?m)) (at start (idle ?m)) (at start (at-input ?w ?m)) (at start (cap-missing ?m)))
    :effect (and
      (at start (not (idle ?m))) (at start (not (at-input ?w ?m))) (at start (not (cap-missing ?m)))
      (at end (input-clear ?m)) (at end (at-output ?next ?m)) (at end (made ?next)) (at end (takes-workpieces ?m))))

  (:durative-action mount-cap
    :parameters (?m - cap-station ?w ?next - piece)
    :duration (= ?duration (work-time ?m))
    :condition (and
      (at start (needs-cap ?w)) (at start (becomes ?w ?next))
      (at start (up ?m)) (at start (idle ?m)) (at start (at-input ?w ?m)) (at start (takes-workpieces ?m)))
    :effect (and
      (at start (not (idle ?m))) (at start (not (at-input ?w ?m))) (at start (not (takes-workpieces ?m)))
      (at end (input-clear ?m)) (at end (at-output ?next ?m)) (at end (made ?next)) (at end (cap-missing ?m))))

  (:durative-action mount-ring
    :parameters (?m - ring-station ?w ?next - piece ?c - color ?old ?new - count)
    :duration (= ?duration (work-time ?m))
    :condition (and
      (at start (needs-ring ?w ?c)) (at start (becomes ?w ?next)) (at start (offers ?m ?c))
      (at start (spends ?c ?old ?new))
      (at start (up ?m)) (at start (idle ?m)) (at start (at-input ?w ?m)) (at start (paid ?m ?old)))
    :effect (and
      (at start (not (idle ?m))) (at start (not (at-input ?w ?m)))
      (at start (not (paid ?m ?old))) (at start (paid ?m ?new))
      (at end (input-clear ?m)) (at end (at-output ?next ?m)) (at end (made ?next))))

  ; The refbox's WAIT-IDLE, after a pickup and after each job of the delivery station. It needs no instruction.
  (:durative-action settle
    :parameters (?m - machine)
    :duration (= ?duration (settle-time))
    :condition (at start (emptied ?m))
    :effect (and (at start (not (emptied ?m))) (at end (idle ?m))))

  (:durative-action discard
    :parameters (?m - delivery-station ?w - piece)
    :duration (= ?duration (work-time ?m))
    :condition (and (at start (scrap ?w)) (at start (up ?m)) (at start (idle ?m)) (at start (at-input ?w ?m)))
    :effect (and
      (at start (not (idle ?m))) (at start (not (at-input ?w ?m)))
      (at end (emptied ?m)) (at end (input-clear ?m)) (at end (handed-in ?w))))

  (:durative-action deliver
    :parameters (?m - delivery-station ?w - piece ?o - order)
    :duration (= ?duration (work-time ?m))
    :condition (and
      (at start (fills ?w ?o)) (at start (committed ?o))
      (at start (up ?m)) (at start (idle ?m)) (at start (at-input ?w ?m))
      (at start (window-open ?o)) (over all (window-open ?o)))
    :effect (and
      (at start (not (idle ?m))) (at start (not (at-input ?w ?m)))
      (at end (emptied ?m)) (at end (input-clear ?m)) (at end (handed-in ?w))))

  ; The variant of "Temporal Planning while the Clock Ticks": a delivery is on time only if the team committed to it
  ; before an early deadline, and a late one is always possible at a penalty. In the real game every order starts
  ; committed and none accepts this late delivery.

  (:durative-action commit
    :parameters (?o - order)
    :duration (= ?duration 0.01)
    :condition (at start (may-commit ?o))
    :effect (at end (committed ?o)))

  (:durative-action deliver-late
    :parameters (?m - delivery-station ?w - piece ?o - order)
    :duration (= ?duration (+ (work-time ?m) (late-penalty)))
    :condition (and
      (at start (fills ?w ?o)) (at start (accepts-late ?o))
      (at start (up ?m)) (at start (idle ?m)) (at start (at-input ?w ?m)))
    :effect (and
      (at start (not (idle ?m))) (at start (not (at-input ?w ?m)))
      (at end (emptied ?m)) (at end (input-clear ?m)) (at end (handed-in ?w)))))
