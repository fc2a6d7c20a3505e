//! All schedules: fair cycles and faults.
