; The store is nearer to the dock, but the gate shuts first.
(define (problem round)
  (:domain patrol)
  (:objects rover - robot dock gate store - place)
  (:init
    (at rover dock)
    (open dock) (open gate) (open store)
    (at 45 (not (open gate)))
    (= (drive-time dock gate) 25) (= (drive-time gate dock) 25)
    (= (drive-time dock store) 20) (= (drive-time store dock) 20)
    (= (drive-time gate store) 30) (= (drive-time store gate) 30))
  (:goal (and (visited gate) (visited store) (at rover dock))))
