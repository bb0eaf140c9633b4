trait List
case class Nil()
case class Cons(Int, List)
def build(n: Int, list: List): List = if (n == 0) list else build(n - 1, Cons(n, list))
def length(list: List, n: Int): Int = list match {
  case Nil() => n
  case Cons(head, tail) => length(tail, n + 1)
}
length(build(1000000, Nil()), 0)
