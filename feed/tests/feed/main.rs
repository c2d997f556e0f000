//! Sources and matrices in one folder of real files.

mod damage;
mod inputs;
mod projects;
mod rig;
mod timing;
