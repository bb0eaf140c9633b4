def count(i: Int): Int = if (i < 10000000) count(i + 1) else i
count(0)
