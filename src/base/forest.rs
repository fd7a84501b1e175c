//! Disjoint sets of numbers.

/// Each set is a tree, whose root is its least member.
pub(crate) struct Forest(Vec<usize>);

impl Forest {
    /// Each number below `count` alone.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let [a, b] = [a, b].map(|member| self.root(member));
        self.0[a.max(b)] = a.min(b);
    }
}
