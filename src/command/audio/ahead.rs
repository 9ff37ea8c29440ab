//! Decodes on a thread of its own, ahead of the work on the sound.

use std::sync::mpsc;

use anyhow::{Result, anyhow};

use super::timeline::Block;

/// The sound goes over in packets of at least so many frames, so that the threads seldom wake each other.
const PACKET_FRAMES: usize = 1 << 14;
const MOST_WAITING: usize = 4;

#[derive(Default)]
struct Packet {
    channels: [Vec<f32>; 2],
    exact: Vec<[f64; 2]>,
}

/// Runs `decode` on another thread, and hands its blocks to `take` on this one. They have their exact frames only if `is_fine`.
pub fn play<T: Send>(
    decode: impl FnOnce(&mut dyn FnMut(Block) -> Result<()>) -> Result<T> + Send,
    is_fine: bool,
    take: &mut dyn FnMut(Block) -> Result<()>,
) -> Result<T> {
    let ((send, filled), (give_back, emptied)) = (mpsc::sync_channel(MOST_WAITING), mpsc::channel());
    std::thread::scope(|scope| {
        let decoding = scope.spawn(move || {
            let mut packet = Packet::default();
            let outcome = decode(&mut |block| {
                packet.exact.extend(is_fine.then(|| block.exact()).into_iter().flatten());
                packet.channels[0].extend_from_slice(block.left);
                packet.channels[1].extend_from_slice(block.right);
                if packet.channels[0].len() >= PACKET_FRAMES {
                    let whole = std::mem::replace(&mut packet, emptied.try_recv().unwrap_or_default());
                    send.send(whole).map_err(|_| anyhow!("the work on the sound has failed"))?;
                }
                Ok(())
            });
            let _ = (!packet.channels[0].is_empty()).then(|| send.send(packet));
            outcome
        });
        for mut packet in filled {
            let Packet { channels: [left, right], exact } = &mut packet;
            take(Block { left, right, interleaved: exact.as_flattened(), pair: [0, 1] })?;
            left.clear();
            right.clear();
            exact.clear();
            let _ = give_back.send(packet);
        }
        decoding.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
