//! How one thread asks another to look again.

/// Safe to call on any thread. The one that wakes the editor is safe on the audio thread too.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;
