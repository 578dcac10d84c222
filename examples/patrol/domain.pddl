(define (domain patrol)
  (:requirements :typing :durative-actions :numeric-fluents :timed-initial-literals)
  (:types robot place)
  (:predicates (at ?r - robot ?p - place) (visited ?p - place) (open ?p - place))
  (:functions (drive-time ?from ?to - place))

  (:durative-action drive
    :parameters (?robot - robot ?from ?to - place)
    :duration (= ?duration (drive-time ?from ?to))
    :condition (and (at start (at ?robot ?from)) (at end (open ?to)))
    :effect (and (at start (not (at ?robot ?from))) (at end (at ?robot ?to)) (at end (visited ?to)))))
