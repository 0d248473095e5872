; A bookcase whose shelves may not sag. Sizes are in millimetres.
; Try  width = 1000  and then  width = 1400,  height = 2100  or  board = 12.

real : width height depth board plinth book load
width = 800, height = 1500, depth = 280, board = 19, plinth = 70
book = 260           ; the tallest book
load = 0.3           ; newtons for each millimetre of shelf

int : bays gaps
real : span pitch sag
bays = 1
span = (width - board) / bays - board
gaps = fix((height - plinth - board) / (book + board))
pitch = (height - plinth - board) / gaps

; A shelf is a beam under an even load, in chipboard of modulus 3000 MPa.
(defun sag-of (span) (/ (* 5 load (expt span 4)) (* 384 3000 (/ (* depth (expt board 3)) 12))))
sag = sag-of(span)

; Constraints of three strengths: one warns, one counters the change, and one refuses it.
tippy = if height > 7 * depth then warn("at this height it should be fixed to the wall")
stiffen = if sag > span / 200 then action(strcat("bays = ", itoa(bays + 1)))
cramped = if span < 200 then refuse("a bay would be only ", fix(span), " mm wide")

; Every board is an instance of one unit cube.
LLstr : square
point : a b c d ea eb ec ed
frame : cube
square = cedge(["a", "b", "c", "d"])
cube = complex(extrude(square))
a = [0, 0, 0], b = [1, 0, 0], c = [1, 1, 0], d = [0, 1, 0]
ea = [0, 0, 1], eb = [1, 0, 1], ec = [1, 1, 1], ed = [0, 1, 1]

(defun plank (size origin) (solid (object cube size origin)))
(defun bay-start (bay) (* bay (+ span board)))
(defun upright (bay) (plank [board, depth, height] [bay-start(bay), 0, 0]))
(defun fittings (bay / x)
  (setq x (+ (bay-start bay) board))
  (cons (plank [span, board, plinth] [x, 30, 0])
        (mapcar (lambda (n) (plank [span, depth, board] [x, 0, plinth + n * pitch])) (range 0 gaps))))

frame : uprights shelves backing
uprights = mapcar(upright, range(0, bays))
shelves = mapcar(fittings, range(0, bays - 1))
backing = plank([width, 4, height], [0, depth, 0])

report = writef('bays, bays, 'shelves, bays * (gaps + 1), 'sag, sag)
