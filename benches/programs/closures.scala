def adder(k: Int): Int => Int = (x: Int) => x + k
def twice(f: Int => Int): Int => Int = (x: Int) => f(f(x))
def go(i: Int): Int = if (i < 2000000) go(twice(adder(1))(i)) else i
go(0)
