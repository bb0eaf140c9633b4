//! A vector whose copies share every chunk that neither has written to.

use std::rc::Rc;

const CHUNK: usize = 256;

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
        self.chunks.get(index / CHUNK).map_or(&self.blank, |chunk| &chunk[index % CHUNK])
    }

    #[inline(always)]
    pub fn get_mut(&mut self, index: usize) -> &mut T {
        if index / CHUNK >= self.chunks.len() {
            self.grow(index / CHUNK + 1);
        }
        &mut Rc::make_mut(&mut self.chunks[index / CHUNK])[index % CHUNK]
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, chunks: usize) {
        self.chunks.resize_with(chunks, || Rc::new([self.blank; CHUNK]));
    }

    pub fn bytes(&self) -> usize {
        self.chunks.len() * size_of::<[T; CHUNK]>()
    }
}
