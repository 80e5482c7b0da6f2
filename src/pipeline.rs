//! The ordered, bounded thread pipeline.
//!
//! Every thread does all three stages: it fetches a job, works on it and delivers it, so the bytes stay in one core's
//! cache. Fetching and delivering are done by one thread at a time, in order. A job that is finished before its turn
//! is left for whoever delivers the one before it, and its thread goes on with a spare.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread::{self, Scope};

use crate::error::Error;
use crate::input::Input;
use crate::memory::Footprint;
use crate::options::thread_count;
use crate::platform::Core;
use crate::turns::lock;

/// Another thread is started for each so many bytes that have been fetched, so a small input starts none.
pub(crate) const BYTES_PER_THREAD: usize = 512 << 10;

/// Jobs in existence, for every two threads. This bounds memory, however slow the output is.
const JOBS_PER_PAIR: usize = 4;

/// The same where there is no input for the jobs to hold a piece of. One slow job then seldom holds up the others.
const LIGHT_JOBS_PER_PAIR: usize = 32;

/// The same once a job has been heavy.
const HEAVY_JOBS_PER_PAIR: usize = 3;

/// The three stages.
pub struct Stages<Fetch, Work, Deliver> {
    /// Fills a recycled job and gives the number of bytes that it stands for, or `None` at the end. The same thread
    /// works on it next, so what only that stage needs can go into its tools.
    pub fetch: Fetch,
    /// Works on a job with the thread's own tools.
    pub work: Work,
    /// Takes the jobs in the order in which they were fetched.
    pub deliver: Deliver,
    /// After a job that stands for more bytes than this, memory counts for more than keeping every thread busy.
    pub heavy: Option<usize>,
    /// What a thread takes for a job's bytes. No more threads run than the budget of memory allows.
    pub footprint: Footprint,
}

/// Runs the stages to the end of the input, or to the first job that fails. All jobs before that one are delivered.
/// A read that then waits on `input` is given up. `threads` is as in `Options::threads`.
pub fn run<Job, Tools, Fetch, Work, Deliver>(
    input: Option<&Input>,
    threads: usize,
    stages: Stages<Fetch, Work, Deliver>,
) -> Result<(), Error>
where
    Job: Default + Send,
    Tools: Default,
    Fetch: FnMut(&mut Tools, &mut Job) -> Result<Option<usize>, Error> + Send,
    Work: Fn(&mut Tools, &mut Job) -> Result<(), Error> + Sync,
    Deliver: FnMut(&mut Job) -> Result<(), Error> + Send,
{
    run_with_limit(input, &|| thread_count(threads), stages)
}

/// Finding the `limit` on threads takes system calls, so it is asked for only once the input has proved large.
fn run_with_limit<Job: Default + Send, Tools: Default>(
    input: Option<&Input>,
    limit: &(dyn Fn() -> usize + Sync),
    stages: Stages<
        impl FnMut(&mut Tools, &mut Job) -> Result<Option<usize>, Error> + Send,
        impl Fn(&mut Tools, &mut Job) -> Result<(), Error> + Sync,
        impl FnMut(&mut Job) -> Result<(), Error> + Send,
    >,
) -> Result<(), Error> {
    let Stages { mut fetch, work, mut deliver, heavy, footprint } = stages;
    let pipeline = Pipeline {
        input,
        heavy,
        footprint,
        work: &work,
        front: Mutex::new(Front {
            fetch: &mut fetch,
            fetched: 0,
            bytes: 0,
            largest: 0,
            limit: LazyCell::new(limit),
            ended: false,
        }),
        deliver: Mutex::new(&mut deliver),
        state: Mutex::new(State {
            free: Vec::new(),
            made: 0,
            per_pair: if input.is_some() { JOBS_PER_PAIR } else { LIGHT_JOBS_PER_PAIR },
            threads: 1,
            fitting: usize::MAX,
            waiting: 0,
            finished: BTreeMap::new(),
            turn: 0,
            error: None,
        }),
        freed: Condvar::new(),
    };
    thread::scope(|scope| pipeline.serve(scope));
    lock(&pipeline.state).error.take().map_or(Ok(()), Err)
}

type FetchStage<'a, Job, Tools> = &'a mut (dyn FnMut(&mut Tools, &mut Job) -> Result<Option<usize>, Error> + Send);
type DeliverStage<'a, Job> = &'a mut (dyn FnMut(&mut Job) -> Result<(), Error> + Send);

struct Pipeline<'a, Job, Tools> {
    input: Option<&'a Input<'a>>,
    heavy: Option<usize>,
    footprint: Footprint,
    work: &'a (dyn Fn(&mut Tools, &mut Job) -> Result<(), Error> + Sync),
    front: Mutex<Front<'a, Job, Tools>>,
    deliver: Mutex<DeliverStage<'a, Job>>,
    state: Mutex<State<Job>>,
    /// Signalled when a job becomes free or more may be made, and on failure.
    freed: Condvar,
}

struct Front<'a, Job, Tools> {
    fetch: FetchStage<'a, Job, Tools>,
    fetched: u64,
    /// Fetched since the last thread was started.
    bytes: usize,
    /// The most that one job has stood for.
    largest: usize,
    limit: LazyCell<usize, &'a (dyn Fn() -> usize + Sync)>,
    ended: bool,
}

struct State<Job> {
    free: Vec<Job>,
    made: usize,
    /// How many may be made for every two threads.
    per_pair: usize,
    threads: usize,
    /// How many threads the budget has room for.
    fitting: usize,
    /// The threads that wait for a free job.
    waiting: usize,
    finished: BTreeMap<u64, (Job, Result<(), Error>)>,
    /// The number of the job to deliver next. It stays the same while that job is being delivered.
    turn: u64,
    error: Option<Error>,
}

impl<Job: Default + Send, Tools: Default> Pipeline<'_, Job, Tools> {
    fn serve<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        if catch_unwind(AssertUnwindSafe(|| self.take_jobs(scope))).is_err() {
            self.fail(&mut lock(&self.state), Error::WorkerFailed);
        }
    }

    fn take_jobs<'scope>(&'scope self, scope: &'scope Scope<'scope, '_>) {
        let mut tools = Tools::default();
        while let Some(mut job) = self.free_job() {
            let Some((number, fetched)) = self.fetch(&mut tools, &mut job, scope) else {
                return self.release(&mut lock(&self.state), job);
            };
            let outcome = fetched.and_then(|()| (self.work)(&mut tools, &mut job));
            self.finish(number, job, outcome);
        }
    }

    /// Waits for a job to fill. Gives `None` once the run has failed, and to a thread that no longer fits.
    fn free_job(&self) -> Option<Job> {
        let all_busy = |state: &mut State<Job>| {
            state.error.is_none() && state.free.is_empty() && state.made >= state.per_pair * state.threads / 2
        };
        let mut state = lock(&self.state);
        if state.threads > state.fitting {
            state.threads -= 1;
            return None;
        }
        state.waiting += 1;
        state = self.freed.wait_while(state, all_busy).unwrap_or_else(PoisonError::into_inner);
        state.waiting -= 1;
        state.error.is_none().then(|| {
            state.made += usize::from(state.free.is_empty());
            state.free.pop().unwrap_or_default()
        })
    }

    fn fetch<'scope>(
        &'scope self,
        tools: &mut Tools,
        job: &mut Job,
        scope: &'scope Scope<'scope, '_>,
    ) -> Option<(u64, Result<(), Error>)> {
        let mut front = self.front.lock().ok().filter(|front| !front.ended)?;
        let admit = |bytes: usize| self.footprint.admit(bytes).map(|()| bytes);
        let fetched = (front.fetch)(tools, job).transpose().map(|fetched| fetched.and_then(admit));
        front.ended = !matches!(fetched, Some(Ok(_)));
        if matches!((&fetched, self.heavy), (Some(Ok(bytes)), Some(heavy)) if *bytes > heavy) {
            lock(&self.state).per_pair = HEAVY_JOBS_PER_PAIR;
        }
        let fetched =
            fetched?.map(|bytes| (front.bytes, front.largest) = (front.bytes + bytes, front.largest.max(bytes)));
        if front.bytes > BYTES_PER_THREAD {
            front.bytes = 0;
            self.add_thread(*front.limit, front.largest, scope);
        }
        front.fetched += 1;
        Some((front.fetched - 1, fetched))
    }

    /// If the system refuses a thread, those that there are do the work.
    fn add_thread<'scope>(&'scope self, limit: usize, largest: usize, scope: &'scope Scope<'scope, '_>) {
        let fitting = if limit > 1 { self.footprint.threads(largest) } else { 1 };
        let mut state = lock(&self.state);
        state.fitting = fitting;
        if state.threads >= limit.min(fitting) {
            return;
        }
        let core = Core::current();
        let serve = move || {
            core.leave();
            self.serve(scope);
        };
        if thread::Builder::new().spawn_scoped(scope, serve).is_ok() {
            state.threads += 1;
            self.wake(&state);
            drop(state);
            core.make_way();
        }
    }

    /// Hands a job in, and delivers all whose turn has come.
    fn finish(&self, number: u64, job: Job, outcome: Result<(), Error>) {
        let mut state = lock(&self.state);
        state.finished.insert(number, (job, outcome));
        loop {
            let turn = state.turn;
            let Some((mut job, outcome)) = state.finished.remove(&turn) else { return };
            drop(state);
            let outcome = outcome.and_then(|()| lock(&self.deliver)(&mut job));
            state = lock(&self.state);
            if let Err(error) = outcome {
                return self.fail(&mut state, error);
            }
            state.turn += 1;
            self.release(&mut state, job);
        }
    }

    fn release(&self, state: &mut State<Job>, job: Job) {
        state.free.push(job);
        self.wake(state);
    }

    /// Waking nobody would still cost a system call.
    fn wake(&self, state: &State<Job>) {
        if state.waiting > 0 {
            self.freed.notify_all();
        }
    }

    fn fail(&self, state: &mut State<Job>, error: Error) {
        state.error.get_or_insert(error);
        self.input.into_iter().for_each(Input::abandon);
        self.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::time::Duration;

    use super::*;

    /// Runs 200 jobs of `bytes` each. Gives the outcome, the jobs delivered and the number of threads that worked.
    fn run_jobs(bytes: usize, work: impl Fn(u64) -> Result<(), Error> + Sync) -> (Result<(), Error>, Vec<u64>, usize) {
        let (mut numbers, mut delivered, threads) = (0..200, Vec::new(), Mutex::new(HashSet::new()));
        let stages = Stages {
            fetch: |(): &mut (), job: &mut u64| Ok(numbers.next().map(|number| *job = number).map(|()| bytes)),
            work: |(): &mut (), job: &mut u64| {
                threads.lock().unwrap().insert(thread::current().id());
                thread::sleep(Duration::from_micros(*job % 7 * 100));
                work(*job)
            },
            deliver: |job: &mut u64| {
                delivered.push(*job);
                Ok(())
            },
            heavy: None,
            footprint: Footprint::NONE,
        };
        let outcome = run_with_limit(None, &|| 8, stages);
        (outcome, delivered, threads.into_inner().unwrap().len())
    }

    #[test]
    fn jobs_are_delivered_in_order() {
        let (outcome, delivered, threads) = run_jobs(1 << 20, |_| Ok(()));
        assert!(outcome.is_ok() && (2..=8).contains(&threads));
        assert_eq!(delivered, (0..200).collect::<Vec<_>>());
    }

    #[test]
    fn a_run_ends_however_its_stages_stall() {
        for seed in 0..300 {
            let (mut random, mut stalls) = (fastrand::Rng::with_seed(seed), fastrand::Rng::with_seed(!seed));
            let stall = |random: &mut fastrand::Rng| thread::sleep(Duration::from_micros(1 << random.u8(..12)));
            let (mut left, mut delivered) = (seed % 20, 0);
            let stages = Stages {
                fetch: |(): &mut (), (): &mut ()| {
                    stall(&mut random);
                    Ok(left.checked_sub(1).inspect(|&less| left = less).map(|_| random.usize(..BYTES_PER_THREAD)))
                },
                work: |(): &mut (), (): &mut ()| Ok(()),
                deliver: |(): &mut ()| {
                    (0..if delivered == 0 { 10 } else { 1 }).for_each(|_| stall(&mut stalls));
                    delivered += 1;
                    Ok(())
                },
                heavy: None,
                footprint: Footprint::NONE,
            };
            assert!(run_with_limit(Some(&Input::bytes(&[])), &|| 8, stages).is_ok() && delivered == seed % 20);
        }
    }

    #[test]
    fn a_slow_output_holds_few_jobs_and_fewer_heavy_ones() {
        for (bytes, most) in [(1 << 20, JOBS_PER_PAIR), (2 << 20, HEAVY_JOBS_PER_PAIR)] {
            let (mut left, mut made) = (0..20, 0);
            let stages = Stages {
                fetch: |(): &mut (), is_used: &mut bool| {
                    made += usize::from(!std::mem::replace(is_used, true));
                    Ok(left.next().map(|_| bytes))
                },
                work: |(): &mut (), _: &mut bool| Ok(()),
                deliver: |_: &mut bool| {
                    thread::sleep(Duration::from_millis(2));
                    Ok(())
                },
                heavy: Some(1 << 20),
                footprint: Footprint::NONE,
            };
            assert!(run_with_limit(Some(&Input::bytes(&[])), &|| 2, stages).is_ok() && made <= most);
        }
    }

    #[test]
    fn a_small_input_starts_no_thread() {
        assert_eq!(run_jobs(1000, |_| Ok(())).2, 1);
    }

    #[test]
    fn the_first_error_wins_and_all_before_it_is_delivered() {
        let (outcome, delivered, _) =
            run_jobs(1 << 20, |at| if at >= 48 { Err(Error::Truncated { at }) } else { Ok(()) });
        assert!(matches!(outcome, Err(Error::Truncated { at: 48 })));
        assert_eq!(delivered, (0..48).collect::<Vec<_>>());
    }

    #[test]
    fn a_panic_is_an_error_and_no_hang() {
        let (outcome, ..) = run_jobs(1 << 20, |number| if number == 50 { panic!("on purpose") } else { Ok(()) });
        assert!(matches!(outcome, Err(Error::WorkerFailed)));
    }
}
