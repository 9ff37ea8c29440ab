//! Windows' own screen and input queue, or Wine's.

use std::cell::Cell;
use std::ptr::{null, null_mut};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, POINT, RECT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::*;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::blank;

thread_local!(static KEY_PRESSES: Cell<usize> = const { Cell::new(0) });

/// Passes on this thread's messages, as a host's main loop does.
pub fn serve() {
    let mut message = blank();
    // An editor that draws slowly always has a next message, so there is a limit.
    for _ in 0..20 {
        // SAFETY: each message is Windows' own.
        unsafe {
            if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                break;
            }
            TranslateMessage(&message);
            DispatchMessageW(&message);
        }
    }
}

/// Does what these commands do in xdotool. Every window starts at the screen's corner.
pub fn hand(commands: &str) {
    let mut words = commands.split_whitespace().filter(|word| *word != "--");
    while let Some(command) = words.next() {
        let mut number = || words.next().unwrap().parse::<i32>().unwrap();
        match command {
            "mousemove" => move_to(number(), number()),
            "mousemove_relative" => {
                let mut at = POINT { x: 0, y: 0 };
                // SAFETY: there is room for the point.
                unsafe { GetCursorPos(&mut at) };
                move_to(at.x + number(), at.y + number());
            }
            "mousedown" if number() == 1 => mouse(MOUSEEVENTF_LEFTDOWN),
            "mouseup" if number() == 1 => mouse(MOUSEEVENTF_LEFTUP),
            "click" => match number() {
                1 => [MOUSEEVENTF_LEFTDOWN, MOUSEEVENTF_LEFTUP].into_iter().for_each(mouse),
                3 => [MOUSEEVENTF_RIGHTDOWN, MOUSEEVENTF_RIGHTUP].into_iter().for_each(mouse),
                button => panic!("the hand has no button {button}"),
            },
            "key" => {
                let (mut chords, mut repeats) = (Vec::new(), 1);
                while let Some(word) = words.next() {
                    match word {
                        "--delay" => assert_eq!(words.next(), Some("0"), "the hand never waits"),
                        "--repeat" => repeats = words.next().unwrap().parse().unwrap(),
                        chord => chords.push(chord),
                    }
                }
                for chord in chords.repeat(repeats) {
                    chord.split('+').for_each(|name| key(name, 0));
                    chord.rsplit('+').for_each(|name| key(name, KEYEVENTF_KEYUP));
                }
            }
            _ => panic!("the hand cannot {command}"),
        }
    }
}

fn move_to(x: i32, y: i32) {
    // SAFETY: it takes only numbers.
    unsafe { SetCursorPos(x, y) };
    mouse(MOUSEEVENTF_MOVE);
}

fn mouse(flags: MOUSE_EVENT_FLAGS) {
    // SAFETY: it takes only numbers.
    unsafe { mouse_event(flags, 0, 0, 0, 0) };
}

fn key(name: &str, flags: KEYBD_EVENT_FLAGS) {
    let key = match name {
        "ctrl" => VK_CONTROL,
        "equal" => VK_OEM_PLUS,
        "minus" => VK_OEM_MINUS,
        "space" => VK_SPACE,
        "Delete" => VK_DELETE,
        "Escape" => VK_ESCAPE,
        "Return" => VK_RETURN,
        "Tab" => VK_TAB,
        "Up" => VK_UP,
        _ => name.to_uppercase().parse::<char>().expect(name) as u16,
    };
    // Without this flag, the scan codes of these keys are those of the number pad.
    let flags = flags | if [VK_DELETE, VK_UP].contains(&key) { KEYEVENTF_EXTENDEDKEY } else { 0 };
    // SAFETY: they take only numbers.
    unsafe { keybd_event(key as u8, MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC) as u8, flags, 0) };
}

extern "system" fn receive(window: HWND, message: u32, wparam: WPARAM, lparam: LPARAM) -> LRESULT {
    KEY_PRESSES.set(KEY_PRESSES.get() + usize::from(message == WM_KEYDOWN));
    // SAFETY: the arguments are Windows' own.
    unsafe { DefWindowProcW(window, message, wparam, lparam) }
}

/// Of this thread, hidden ones included.
pub fn top_level_windows() -> usize {
    extern "system" fn count(_: HWND, total: LPARAM) -> i32 {
        // SAFETY: it is the address of `total`, below.
        unsafe { *(total as *mut usize) += 1 };
        1
    }
    let mut total = 0;
    // SAFETY: `total` outlives the call.
    unsafe { EnumThreadWindows(GetCurrentThreadId(), Some(count), &raw mut total as LPARAM) };
    total
}

/// Makes this a host that follows each monitor's scale, in the first of Windows' two ways. A process can choose
/// only once, and opening a window chooses the system's scale.
pub fn follow_monitors() {
    // SAFETY: it takes only a constant.
    let is_chosen = unsafe { SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE) };
    assert!(is_chosen != 0, "run this test in a process of its own");
}

pub struct Window(HWND);

// SAFETY: a handle is a number, which any thread may use.
unsafe impl Send for Window {}

impl Window {
    pub fn open() -> Self {
        let class = WNDCLASSW { lpfnWndProc: Some(receive), lpszClassName: w!("rig"), ..blank() };
        // SAFETY: the class has a name and a procedure. The first two calls fail harmlessly from the second time on.
        let window = unsafe {
            SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_SYSTEM_AWARE);
            RegisterClassW(&class);
            let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, null_mut());
            CreateWindowExW(
                0,
                class.lpszClassName,
                w!("Host"),
                style,
                0,
                0,
                100,
                100,
                none,
                none,
                none,
                null(),
            )
        };
        assert!(!window.is_null(), "there is no screen");
        // SAFETY: the window is alive.
        unsafe { SetForegroundWindow(window) };
        KEY_PRESSES.set(0);
        Self(window)
    }

    pub fn handle(&self) -> usize {
        self.0 as usize
    }

    /// As the user has set it for the screen.
    pub fn scale(&self) -> f32 {
        // SAFETY: the window is alive.
        unsafe { GetDpiForWindow(self.0) as f32 / 96.0 }
    }

    pub fn resize(&self, [width, height]: [u32; 2]) {
        // SAFETY: the window is alive.
        unsafe { MoveWindow(self.0, 0, 0, width as i32, height as i32, 1) };
    }

    pub fn size(&self) -> [u32; 2] {
        size_of_window(self.0)
    }

    /// Calls `serve` until the editor, which runs on the host's thread here, has had some of its timer's pictures.
    pub fn catch_up(&self, mut serve: impl FnMut()) {
        for _ in 0..16 {
            serve();
            std::thread::sleep(std::time::Duration::from_millis(16));
        }
    }

    pub fn set_visible(&self, is_visible: bool) {
        // SAFETY: the window is alive.
        unsafe { ShowWindow(self.0, if is_visible { SW_SHOW } else { SW_HIDE }) };
    }

    /// Cancels a dialog that this window owns, and returns whether there was one.
    pub fn cancel_dialog(&self) -> bool {
        // SAFETY: the strings end in a zero, and a window that is null or has gone is only an error.
        unsafe {
            let dialog = FindWindowW(w!("#32770"), null());
            GetAncestor(GetWindow(dialog, GW_OWNER), GA_ROOT) == self.0
                && PostMessageW(dialog, WM_COMMAND, IDCANCEL as usize, 0) != 0
        }
    }

    /// Of the editor's own window.
    pub fn child_size(&self) -> [u32; 2] {
        // SAFETY: the window is alive.
        size_of_window(unsafe { GetWindow(self.0, GW_CHILD) })
    }

    /// Red, green and blue, as they stand on the screen.
    pub fn pixel(&self, x: i16, y: i16) -> [u8; 3] {
        self.help_wine_show_the_child();
        // SAFETY: the context is released after its one use.
        let [red, green, blue, _] = unsafe {
            let screen = GetDC(null_mut());
            let colour = GetPixel(screen, x.into(), y.into());
            ReleaseDC(null_mut(), screen);
            colour.to_le_bytes()
        };
        [red, green, blue]
    }

    /// Debian's Wine 8 gives a child window's device context no X drawable, so no program's OpenGL child
    /// reaches the screen. This hands it the parent's, through Wine's driver, and has it drawn again.
    fn help_wine_show_the_child(&self) {
        #[repr(C)]
        struct SetDrawable {
            code: u32,
            drawable: usize,
            includes_inferiors: i32,
            rect: RECT,
        }
        #[link(name = "gdi32")]
        unsafe extern "system" {
            fn ExtEscape(
                dc: HDC,
                kind: i32,
                length: i32,
                request: *const u8,
                room: i32,
                answer: *mut u8,
            ) -> i32;
        }
        const X11_DRIVER: i32 = 6789;
        let [right, bottom] = self.child_size().map(|length| length as i32);
        // SAFETY: the window is alive, and the request has the layout that Wine 8 reads.
        unsafe {
            let (drawable, child) =
                (GetPropW(self.0, w!("__wine_x11_whole_window")) as usize, GetWindow(self.0, GW_CHILD));
            if drawable != 0 && !child.is_null() {
                let rect = RECT { left: 0, top: 0, right, bottom };
                let request = SetDrawable { code: 0, drawable, includes_inferiors: 1, rect };
                let length = size_of_val(&request) as i32;
                ExtEscape(GetDC(child), X11_DRIVER, length, (&raw const request).cast(), 0, null_mut());
                RedrawWindow(child, null(), null_mut(), RDW_INVALIDATE | RDW_UPDATENOW);
            }
        }
    }

    /// How many key presses have reached the host since the last call.
    pub fn take_key_presses(&self) -> usize {
        KEY_PRESSES.take()
    }
}

fn size_of_window(window: HWND) -> [u32; 2] {
    let mut rect: RECT = blank();
    // SAFETY: there is room for the rectangle, and a window that has gone is only an error.
    unsafe { GetClientRect(window, &mut rect) };
    [rect.right as u32, rect.bottom as u32]
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: the window is alive.
        unsafe { DestroyWindow(self.0) };
    }
}
