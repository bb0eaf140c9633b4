//! A vector whose copies share every chunk that neither has written to.

use std::rc::Rc;

/// A copy costs one pointer for each chunk, and its first write to a chunk costs the whole chunk.
const CHUNK: usize = 1024;

/// Grows on demand; a slot never written holds `blank`.
#[derive(Clone)]
pub struct CowVec<T: Copy> {
    chunks: Vec<Rc<[T; CHUNK]>>,
    blank: T,
}

impl<T: Copy> CowVec<T> {
    pub fn new(blank: T) -> Self {
        Self { chunks: Vec::new(), blank }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &T {
        match self.chunks.get(index / CHUNK) {
            Some(chunk) => &chunk[index % CHUNK],
            None => &self.blank,
        }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: usize) -> &mut T {
        if self.chunks.get_mut(index / CHUNK).and_then(Rc::get_mut).is_none() {
            self.own(index / CHUNK);
        }
        &mut Rc::get_mut(&mut self.chunks[index / CHUNK]).expect("owned just above")[index % CHUNK]
    }

    /// Makes sure that `chunk` exists and is shared with no copy.
    #[cold]
    #[inline(never)]
    fn own(&mut self, chunk: usize) {
        self.chunks.resize_with(self.chunks.len().max(chunk + 1), || Rc::new([self.blank; CHUNK]));
        Rc::make_mut(&mut self.chunks[chunk]);
    }

    pub fn bytes(&self) -> usize {
        self.chunks.len() * size_of::<[T; CHUNK]>()
    }
}
