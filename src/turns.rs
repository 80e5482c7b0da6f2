//! A step in the middle of parallel work that jobs take one at a time, in the order in which they were fetched.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::error::Error;

/// A value that each ticket gets in its turn.
pub struct Turns<T> {
    queue: Mutex<Queue>,
    changed: Condvar,
    value: Mutex<T>,
}

struct Queue {
    issued: u64,
    serving: u64,
    /// The first ticket that was dropped unused. No later one gets its turn.
    dropped: u64,
    waiting: usize,
}

/// A place in the queue.
pub struct Ticket<'a, T> {
    turns: &'a Turns<T>,
    number: u64,
    is_used: bool,
}

impl<T> Turns<T> {
    pub fn new(value: T) -> Self {
        let queue = Queue { issued: 0, serving: 0, dropped: u64::MAX, waiting: 0 };
        Self { queue: Mutex::new(queue), changed: Condvar::new(), value: Mutex::new(value) }
    }

    pub fn ticket(&self) -> Ticket<'_, T> {
        let mut queue = lock(&self.queue);
        queue.issued += 1;
        Ticket { turns: self, number: queue.issued - 1, is_used: false }
    }
}

impl<T> Ticket<'_, T> {
    /// Waits for its turn, and takes the `step`. It fails only after an earlier job has, whose error comes first.
    pub fn take<R>(mut self, step: impl FnOnce(&mut T) -> R) -> Result<R, Error> {
        let mut queue = lock(&self.turns.queue);
        queue.waiting += 1;
        let is_early = |queue: &mut Queue| queue.serving < self.number && self.number < queue.dropped;
        queue = self.turns.changed.wait_while(queue, is_early).unwrap_or_else(PoisonError::into_inner);
        queue.waiting -= 1;
        if queue.serving < self.number {
            return Err(Error::WorkerFailed);
        }
        drop(queue);
        let result = step(&mut lock(&self.turns.value));
        self.is_used = true;
        Ok(result)
    }
}

impl<T> Drop for Ticket<'_, T> {
    fn drop(&mut self) {
        let mut queue = lock(&self.turns.queue);
        if self.is_used {
            queue.serving += 1;
        } else {
            queue.dropped = queue.dropped.min(self.number);
        }
        if queue.waiting > 0 {
            self.turns.changed.notify_all();
        }
    }
}

/// After a panic a run only winds down, for which any state will do.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn turns_come_in_order_up_to_a_ticket_that_is_dropped() {
        let turns = Turns::new(Vec::new());
        let tickets: Vec<_> = (0..8).map(|number| (number, turns.ticket())).collect();
        std::thread::scope(|scope| {
            for (number, ticket) in tickets.into_iter().rev().filter(|(number, _)| *number != 5) {
                scope.spawn(move || assert_eq!(ticket.take(|taken| taken.push(number)).is_ok(), number < 5));
            }
        });
        assert_eq!(*lock(&turns.value), [0, 1, 2, 3, 4]);
    }
}
