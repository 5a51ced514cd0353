// Verilator's runtime links against this. The designs have no delays, so it is never asked.
double sc_time_stamp() { return 0; }
