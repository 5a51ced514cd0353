# Draws performance.svg from the first table of performance.md. Run `gnuplot performance.gp` in this folder.
set terminal svg size 860,330 font "sans-serif,12" background "white"
set output "performance.svg"
set datafile separator "|"

# The cells of an engine's rows, without their thousands separators.
rows(engine, load) = sprintf("< grep '^| %s.*| %s' performance.md | tr -d ,", engine, load)
board = "#0072b2"
cpu = "#d55e00"

set multiplot
set logscale y
set grid ytics linecolor "#dddddd"
set border 3
set tics nomirror
set style fill solid noborder
set boxwidth 0.34

set size 0.36, 1
set title "Frames a second, flooded"
set xrange [-0.6:1.6]
set yrange [1e4:1e7]
set xtics ("1 request" 0, "91 requests" 1)
set ytics ("10,000" 1e4, "100,000" 1e5, "1 million" 1e6, "10 million" 1e7)
plot rows("Board", "Flooded") using ($0 - 0.18):4 with boxes linecolor rgb board title "Board, simulated", \
     rows("CPU", "Flooded") using ($0 + 0.18):4 with boxes linecolor rgb cpu title "CPU, timed"

set origin 0.36, 0
set size 0.64, 1
set title "Latency: median (dot), 99.9th percentile (square) and worst (cross)"
set xrange [-0.6:2.6]
set yrange [0.5:2e4]
set xtics ("Idle" 0, "Flooded, 1 request" 1, "Flooded, 91 requests" 2)
set ytics ("1 µs" 1, "10 µs" 10, "100 µs" 100, "1 ms" 1e3, "10 ms" 1e4)
unset key
array marks[3] = [7, 5, 2]
plot for [i=1:3] rows("Board", "") using ($0 - 0.36 + 0.08 * i):(column(5 + i)) pointtype marks[i] linecolor rgb board, \
     for [i=1:3] rows("CPU", "") using ($0 + 0.04 + 0.08 * i):(column(5 + i)) pointtype marks[i] linecolor rgb cpu
unset multiplot
