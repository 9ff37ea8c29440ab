//! The host's menu for a parameter.

use std::sync::{Arc, Mutex};

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use crate::{HOST_MENU, MenuItem};

/// Each parameter and action.
pub type Performed = Arc<Mutex<Vec<(ParamID, u32)>>>;

struct Target(ParamID, Performed);

impl Class for Target {
    type Interfaces = (IContextMenuTarget,);
}

impl IContextMenuTargetTrait for Target {
    unsafe fn executeMenuItem(&self, tag: int32) -> tresult {
        self.1.lock().unwrap().push((self.0, tag as u32));
        kResultOk
    }
}

struct Menu(ComPtr<IContextMenuTarget>);

pub fn new(id: ParamID, performed: Performed) -> *mut IContextMenu {
    let target = ComWrapper::new(Target(id, performed)).to_com_ptr().unwrap();
    ComWrapper::new(Menu(target)).to_com_ptr::<IContextMenu>().unwrap().into_raw()
}

impl Class for Menu {
    type Interfaces = (IContextMenu,);
}

impl IContextMenuTrait for Menu {
    unsafe fn getItemCount(&self) -> int32 {
        HOST_MENU.len() as int32
    }

    unsafe fn getItem(
        &self,
        index: int32,
        item: *mut IContextMenuItem,
        target: *mut *mut IContextMenuTarget,
    ) -> tresult {
        use IContextMenuItem_::Flags_::{kIsDisabled, kIsGroupEnd, kIsGroupStart, kIsSeparator};
        let (label, tag, flags) = match HOST_MENU[index as usize] {
            MenuItem::Entry(label, tag, is_enabled) => {
                (label, tag, if is_enabled { 0 } else { kIsDisabled as _ })
            }
            MenuItem::Separator => (c"", 0, kIsSeparator as _),
            MenuItem::Submenu(label) => (label, 0, kIsGroupStart as _),
            MenuItem::EndOfSubmenu => (c"", 0, kIsGroupEnd as _),
        };
        let name = std::array::from_fn(|i| label.to_bytes().get(i).map_or(0, |&byte| byte as _));
        // SAFETY: the plugin passes room for both.
        unsafe { (*item, *target) = (IContextMenuItem { name, tag: tag as int32, flags }, self.0.as_ptr()) };
        kResultOk
    }

    unsafe fn addItem(&self, _: *const IContextMenuItem, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }

    unsafe fn removeItem(&self, _: *const IContextMenuItem, _: *mut IContextMenuTarget) -> tresult {
        kNotImplemented
    }

    unsafe fn popup(&self, _: UCoord, _: UCoord) -> tresult {
        kNotImplemented
    }
}
