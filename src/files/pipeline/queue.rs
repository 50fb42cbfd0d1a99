//! Results that any thread may finish, and that are taken in the order in which their places were reserved.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

pub(super) struct OrderedQueue<T> {
    places: Mutex<Places<T>>,
    has_room: Condvar,
    capacity: usize,
}

struct Places<T> {
    /// A place is empty until its result comes, and again once that is taken.
    results: VecDeque<Option<T>>,
    /// The number of the first place.
    first: usize,
    is_closed: bool,
}

impl<T> OrderedQueue<T> {
    pub fn new(capacity: usize) -> Self {
        let places = Places { results: VecDeque::new(), first: 0, is_closed: false };
        Self { places: Mutex::new(places), has_room: Condvar::new(), capacity }
    }

    /// Waits for room, and returns the number of a place, unless the queue is closed.
    pub fn reserve(&self) -> Option<usize> {
        let is_full = |places: &mut Places<T>| places.results.len() == self.capacity && !places.is_closed;
        let mut places =
            self.has_room.wait_while(self.lock(), is_full).unwrap_or_else(PoisonError::into_inner);
        (!places.is_closed).then(|| {
            places.results.push_back(None);
            places.first + places.results.len() - 1
        })
    }

    /// Fills a place. If it is the first, this thread calls `take` with its result and with those that are ready
    /// after it. If not, it goes on at once and leaves the result to the thread that comes to it. After an error from
    /// `take` no further result is taken.
    pub fn fill<E>(
        &self,
        place: usize,
        result: T,
        mut take: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut places = self.lock();
        let index = place - places.first;
        places.results[index] = Some(result);
        while !places.is_closed
            && let Some(result) = places.results.front_mut().and_then(Option::take)
        {
            // The empty first place keeps other threads from taking any meanwhile.
            drop(places);
            take(result)?;
            places = self.lock();
            places.results.pop_front();
            places.first += 1;
            self.has_room.notify_one();
        }
        Ok(())
    }

    pub fn close(&self) {
        self.lock().is_closed = true;
        self.has_room.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, Places<T>> {
        self.places.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn results_are_taken_in_the_order_of_their_places() {
        let (queue, taken) = (OrderedQueue::new(3), Mutex::new(Vec::new()));
        let take = |result| taken.try_lock().map(|mut taken| taken.push(result)).map_err(|_| "two at once");
        thread::scope(|scope| {
            for _ in 0..5 {
                scope.spawn(|| {
                    for place in (0..400).filter_map(|_| queue.reserve()) {
                        thread::yield_now();
                        queue.fill(place, place, take).inspect_err(|_| queue.close()).unwrap();
                    }
                });
            }
        });
        assert_eq!(taken.into_inner().unwrap(), Vec::from_iter(0..2000));
    }

    #[test]
    fn nothing_is_taken_after_an_error_and_closing_ends_a_wait() {
        let queue = OrderedQueue::new(2);
        let [first, second] = [queue.reserve().unwrap(), queue.reserve().unwrap()];
        assert_eq!(queue.fill(first, "first", Err), Err("first"));
        assert_eq!(queue.fill(second, "second", Err), Ok(()));
        thread::scope(|scope| {
            let waiting = scope.spawn(|| queue.reserve());
            queue.close();
            assert_eq!(waiting.join().unwrap(), None);
        });
    }
}
