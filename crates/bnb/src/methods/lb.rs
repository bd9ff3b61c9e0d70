//! `lb`: the assignment tree with reduced LB.

use geoqap_node_bound::Strength;

use super::glb::{assignment_tree, needs};
use super::{ExactMethod, Needs, Preparation, Prepared};
use crate::Method;
use crate::context::Context;
use crate::error::Failure;

pub(super) struct Lb;

impl ExactMethod for Lb {
    fn name(&self) -> Method {
        Method::Lb
    }

    fn tree(&self) -> Method {
        Method::Glb
    }

    fn needs(&self, context: &Context) -> Result<Needs, String> {
        Ok(needs(context, Strength::Lb))
    }

    fn prepare<'a>(&self, preparation: &mut Preparation<'a, '_>) -> Result<Box<dyn Prepared + 'a>, Failure> {
        assignment_tree(preparation.context, Strength::Lb)
    }
}
