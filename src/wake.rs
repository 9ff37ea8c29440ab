//! How one thread asks another to look again.

/// A call that asks another thread to look again, from any thread. The one that wakes the editor is safe on the audio
/// thread too.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;
