use super::*;
impl Context {
    pub(super) fn repl(&mut self, _: Option<&Path>) -> Result<Status> {
        Ok(Status::Usage)
    }
    pub(super) fn debug(&mut self, _: &Input) -> Result<Status> {
        Ok(Status::Usage)
    }
    pub(super) fn replay(&mut self, _: &[std::path::PathBuf], _: bool) -> Status {
        Status::Usage
    }
}
