//! Waits until a program has dealt with the events that X has sent it, however busy the machine is. Each wait sends the
//! program one more event, and ends with the answer to that.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ClientMessageEvent, ConnectionExt, CreateGCAux, CreateWindowAux,
    EXPOSE_EVENT, EventMask, ExposeEvent, GcontextWrapper, MapState, Point, WindowClass, WindowWrapper,
};
use x11rb::rust_connection::RustConnection;

use super::x11::pixel_of;
use crate::programs::serve_until;

/// A colour that the editor does not have.
const SMUDGE: [u8; 3] = [0xff, 0x00, 0xff];
/// The first picture may have begun before the events came, and a menu takes a second one to lay itself out.
const PICTURES: usize = 3;

pub(super) fn atom(x11: &RustConnection, name: &str) -> u32 {
    x11.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
}

pub(super) fn is_viewable(x11: &RustConnection, window: u32) -> bool {
    x11.get_window_attributes(window).unwrap().reply().is_ok_and(|it| it.map_state == MapState::VIEWABLE)
}

fn numbers(x11: &RustConnection, window: u32, name: &str) -> Vec<u32> {
    let reply = x11.get_property(false, window, atom(x11, name), AtomEnum::ANY, 0, 256).unwrap().reply();
    reply.ok().and_then(|reply| Some(reply.value32()?.collect())).unwrap_or_default()
}

/// Smudges a pixel of the editor's window and says that it is exposed, until new pictures have covered that.
pub(super) fn editor(x11: &RustConnection, window: u32, mut serve: impl FnMut()) {
    let ink = CreateGCAux::new().foreground(u32::from_be_bytes([0, SMUDGE[0], SMUDGE[1], SMUDGE[2]]));
    let pen = GcontextWrapper::create_gc(x11, x11.setup().roots[0].root, &ink).unwrap();
    let exposure =
        ExposeEvent { response_type: EXPOSE_EVENT, window, width: 1, height: 1, ..Default::default() };
    for _ in 0..PICTURES {
        // The window may have closed meanwhile.
        let _ = x11.poly_point(0.into(), window, pen.gcontext(), &[Point { x: 0, y: 0 }]).unwrap().check();
        let _ = x11.send_event(false, window, EventMask::NO_EVENT, exposure).unwrap().check();
        serve_until("a new picture", &mut serve, || pixel_of(x11, window, 0, 0) != Some(SMUDGE));
    }
    serve();
}

/// Asks the window manager for a new window's frame. It passes a click on only once it has dealt with it.
pub(super) fn window_manager(x11: &RustConnection) {
    let (root, options) = (x11.setup().roots[0].root, CreateWindowAux::new());
    let window =
        WindowWrapper::create_window(x11, 0, root, 0, 0, 1, 1, 0, WindowClass::INPUT_OUTPUT, 0, &options);
    let window = window.unwrap();
    let request =
        ClientMessageEvent::new(32, window.window(), atom(x11, "_NET_REQUEST_FRAME_EXTENTS"), [0; 5]);
    x11.send_event(false, root, EventMask::SUBSTRUCTURE_REDIRECT, request).unwrap().check().unwrap();
    serve_until(
        "the window manager",
        || (),
        || !numbers(x11, window.window(), "_NET_FRAME_EXTENTS").is_empty(),
    );
}

/// Pings each window that answers pings. This takes all the events of the connection.
pub(super) fn hosts(x11: &RustConnection) {
    let (root, ping) = (x11.setup().roots[0].root, atom(x11, "_NET_WM_PING"));
    // GTK and Qt send their answers with different masks.
    let answers = ChangeWindowAttributesAux::new()
        .event_mask(EventMask::SUBSTRUCTURE_NOTIFY | EventMask::STRUCTURE_NOTIFY);
    x11.change_window_attributes(root, &answers).unwrap().check().unwrap();
    let windows = numbers(x11, root, "_NET_CLIENT_LIST").into_iter();
    for window in windows.filter(|&window| numbers(x11, window, "WM_PROTOCOLS").contains(&ping)) {
        let question = [ping, 0, window, 0, 0];
        let message = ClientMessageEvent::new(32, window, atom(x11, "WM_PROTOCOLS"), question);
        let _ = x11.send_event(false, window, EventMask::NO_EVENT, message).unwrap().check();
        let is_answer =
            |event| matches!(event, Event::ClientMessage(it) if it.data.as_data32()[..3] == question[..3]);
        let events = || std::iter::from_fn(|| x11.poll_for_event().unwrap());
        serve_until("the host's answer", || (), || !is_viewable(x11, window) || events().any(is_answer));
    }
}
