// A search tree that counts its comparisons.
trait Tree
case class Leaf()
case class Node(Tree, Int, Tree)

var comparisons: Int = 0
def less(left: Int, right: Int): Boolean = {
  val counted: Int = comparisons = comparisons + 1
  left < right
}
def insert(tree: Tree, number: Int): Tree = tree match {
  case Leaf() => Node(Leaf(), number, Leaf())
  case Node(smaller, middle, larger) =>
    if (less(number, middle)) Node(insert(smaller, number), middle, larger)
    else Node(smaller, middle, insert(larger, number))
}
def total(tree: Tree): Int = tree match {
  case Leaf() => 0
  case Node(smaller, middle, larger) => total(smaller) + middle + total(larger)
}

lazy val planted: Tree = insert(insert(insert(Leaf(), 5), 2), 8)
val weight: Int = total(planted)
weight + comparisons
