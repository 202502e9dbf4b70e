//! The network that a chain changes, one tie at a time.

use std::sync::Arc;

use hashbrown::HashMap;

use super::bits::Bits;
use super::entry::{BOTH, IN, OUT};
use super::prefetch::prefetch;
use super::projection::Projection;
use super::row::Row;
use super::shape::Shape;
use super::{Kind, Nearby, Network, Tie};

/// The index and the row of a hub with so many neighbours take about a megabyte.
const CACHED_HUB: usize = 30_000;

/// The counts that a model wants kept up to date. All are linear in nodes plus ties.
#[derive(Clone, Default)]
pub(crate) struct Tracking {
    /// Each tie's number of partners, for each of these shapes.
    pub shapes: Vec<Shape>,
    /// Each node's number of 4-cycles.
    pub four_cycles: bool,
    /// Whether pairs without a tie will be asked for their partners.
    pub all_pairs: bool,
    /// Networks made from this one, each with counts of its own.
    pub images: Vec<(Arc<Projection>, Tracking)>,
}

impl Tracking {
    /// Starts to track a shape, and returns its number.
    pub fn track(&mut self, shape: Shape) -> usize {
        self.shapes.iter().position(|&known| known == shape).unwrap_or_else(|| {
            self.shapes.push(shape);
            self.shapes.len() - 1
        })
    }
}

#[derive(Clone)]
pub(crate) struct Graph {
    kind: Kind,
    loops: bool,
    rows: Vec<Row>,
    /// The most neighbours that a node has had.
    longest_row: usize,
    /// By slot. Rows have the slots of their ties, but for the loops.
    ties: Vec<Tie>,
    loop_slots: HashMap<u32, usize>,
    shapes: Vec<Shape>,
    pub counts: Counts,
    pub(super) bits: Option<Bits>,
    images: Vec<Image>,
}

pub(crate) type RowOrders = Vec<(u32, Vec<u32>)>;

/// A projection of a graph, which changes with it.
#[derive(Clone)]
pub(crate) struct Image {
    pub graph: Graph,
    projection: Arc<Projection>,
    nearby: Nearby,
}

impl Image {
    /// The tie that is toggled here when this one is in the whole graph.
    pub fn of(&self, whole: &Graph, [from, to]: Tie) -> Option<Tie> {
        (self.projection.image)([from, to], self.projection.sees_reverse && from != to && whole.has(to, from))
    }
}

/// What [`Tracking`] asks for.
#[derive(Clone, Default)]
pub(crate) struct Counts {
    /// `partners[shape][slot]`
    partners: Vec<Vec<u32>>,
    /// Empty unless tracked.
    four_cycles: Vec<u64>,
}

impl Graph {
    /// The nodes of `network` with these distinct ties, which take the slots in this order.
    pub fn new(network: &Network, ties: Vec<Tie>, tracking: &Tracking) -> Self {
        let mut graph = Self::with_counts(network, ties, tracking, Counts::default());
        graph.counts.partners = graph.partners_of_all_ties(&tracking.shapes);
        if tracking.four_cycles {
            graph.counts.four_cycles = graph.count_four_cycles();
        }
        graph
    }

    /// [`Graph::new`], given the counts of a graph that had the same ties in the same slots.
    pub fn with_counts(network: &Network, ties: Vec<Tie>, tracking: &Tracking, counts: Counts) -> Self {
        let (kind, loops, shapes) = (network.kind, network.loops, tracking.shapes.clone());
        let bits =
            (tracking.all_pairs && Bits::suit(network)).then(|| Bits::new(kind, network.node_count(), &ties));
        let rows = rows(network, &ties);
        let longest_row = rows.iter().map(Row::len).max().unwrap_or(0);
        let loop_slots =
            (0..).zip(&ties).filter(|(_, tie)| tie[0] == tie[1]).map(|(slot, tie)| (tie[0], slot)).collect();
        let mut whole =
            Self { kind, loops, rows, longest_row, ties, loop_slots, shapes, counts, bits, images: vec![] };
        for (projection, tracking) in &tracking.images {
            let ties = projection.apply(whole.ties(), |[from, to]| whole.has(from, to));
            let graph = Self::new(&projection.nodes, ties, tracking);
            whole.images.push(Image { nearby: graph.blank_nearby(), graph, projection: projection.clone() });
        }
        whole
    }

    /// For each hashed row, here and then in the images: its node and its neighbours. Their order is history that
    /// the ties do not tell, and a chain's draws depend on it.
    pub fn row_orders(&self) -> Vec<RowOrders> {
        let hashed = self.nodes().filter(|&node| self.row(node).is_hashed());
        let own = hashed.map(|node| (node, self.row(node).neighbours(BOTH).collect())).collect();
        std::iter::once(own).chain(self.images.iter().flat_map(|image| image.graph.row_orders())).collect()
    }

    /// Takes the [orders](Graph::row_orders) of a graph that had the same ties. `None` if it had others.
    pub fn order_rows(&mut self, orders: &mut dyn Iterator<Item = RowOrders>) -> Option<()> {
        for (node, neighbours) in orders.next().unwrap_or_default() {
            let row = self.rows.get_mut(node as usize)?;
            *row = Some(row.relinked(&neighbours, true))
                .filter(|new| [row.len(), neighbours.len()] == [new.len(); 2])?;
        }
        self.images.iter_mut().try_for_each(|image| image.graph.order_rows(orders))
    }

    pub fn images(&self) -> &[Image] {
        &self.images
    }

    #[cold]
    fn toggle_images(&mut self, tie: Tie) {
        let mut images = std::mem::take(&mut self.images);
        for image in &mut images {
            let Some(tie) = image.of(self, tie) else { continue };
            if !image.graph.shapes.is_empty() {
                image.graph.look_around(tie, &mut image.nearby);
            }
            match image.graph.slot(tie[0], tie[1]) {
                Some(slot) => image.graph.remove(tie, slot, &image.nearby),
                None => image.graph.add(tie, &image.nearby),
            }
        }
        self.images = images;
    }

    /// A stand-in that takes no memory.
    pub fn without_nodes() -> Self {
        Self::new(&Network::from_valid_ties(Kind::Directed, 0, false, vec![]), vec![], &Tracking::default())
    }

    /// Whether loading ahead is worth its instructions: from about half a megabyte.
    #[inline(always)]
    pub fn outgrows_cache(&self) -> bool {
        4 * self.rows.len() + self.ties().len() > 16_000
    }

    /// Starts to load what a proposal needs to know about a node.
    #[inline(always)]
    pub fn prefetch_row(&self, node: u32) {
        prefetch(self.rows.as_ptr().wrapping_add(node as usize));
    }

    /// Starts to load a node's neighbours; its row should be loaded by now.
    #[inline(always)]
    pub fn prefetch_neighbours(&self, node: u32) {
        let first = self.row(node).entries().as_ptr();
        prefetch(first);
        prefetch(first.wrapping_add(12));
    }

    /// The same for a node that is likely to gain or lose a tie, which moves its neighbours' slots too.
    #[inline(always)]
    pub fn prefetch_for_toggle(&self, node: u32) {
        self.row(node).prefetch_cells();
    }

    /// Loads what toggling these pairs will touch in the rows of hubs, if some hub's index outgrows the cache. A table
    /// cannot be prefetched, but searches that follow each other wait for memory together.
    #[inline(always)]
    pub fn fetch_ties(&self, pairs: &[Tie]) {
        if self.longest_row > CACHED_HUB {
            for &[from, to] in pairs {
                self.row(from).fetch_tie(to);
                self.row(to).fetch_tie(from);
            }
        }
    }

    /// Starts to load the tie in a slot, if there is one, and its counts.
    #[inline(always)]
    pub fn prefetch_slot(&self, slot: usize) {
        prefetch(self.ties().as_ptr().wrapping_add(slot));
        self.counts.partners.iter().for_each(|partners| prefetch(partners.as_ptr().wrapping_add(slot)));
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    pub fn allows_loops(&self) -> bool {
        self.loops
    }

    #[inline(always)]
    pub fn nodes(&self) -> std::ops::Range<u32> {
        0..self.rows.len() as u32
    }

    #[inline(always)]
    pub fn row(&self, node: u32) -> &Row {
        &self.rows[node as usize]
    }

    /// The ties by slot.
    #[inline(always)]
    pub fn ties(&self) -> &[Tie] {
        &self.ties
    }

    #[inline(always)]
    pub fn has(&self, from: u32, to: u32) -> bool {
        if from == to {
            return self.loops && self.loop_slots.contains_key(&from);
        }
        let (row, other, direction) = self.shorter_end(from, to);
        row.directions(other) & direction != 0
    }

    /// The shorter of the ends' rows, with the node and the direction that the tie has in it.
    #[inline(always)]
    fn shorter_end(&self, from: u32, to: u32) -> (&Row, u32, u32) {
        let (sender, receiver) = (self.row(from), self.row(to));
        std::hint::select_unpredictable(
            sender.len() <= receiver.len(),
            (sender, to, OUT),
            (receiver, from, IN),
        )
    }

    #[inline(always)]
    pub fn slot(&self, from: u32, to: u32) -> Option<usize> {
        if from == to {
            return self.loop_slots.get(&from).copied();
        }
        let (row, other, direction) = self.shorter_end(from, to);
        row.slot(other, direction)
    }

    /// The stored number of partners of the tie in `slot`, for the tracked shape of this number.
    #[inline(always)]
    pub fn partners(&self, shape: usize, slot: usize) -> u32 {
        self.counts.partners[shape][slot]
    }

    /// The number of partners of any pair, by intersection.
    #[inline(always)]
    pub fn count_partners(&self, shape: Shape, x: u32, y: u32) -> u32 {
        let mut count = 0;
        match &self.bits {
            _ if x == y => {}
            Some(bits) => count = bits.count_partners(shape, x, y),
            None => self.row(x).intersect(self.row(y), |a, b| count += u32::from(shape.joins([a, b]))),
        }
        count
    }

    pub fn blank_nearby(&self) -> Nearby {
        let images = self.images.iter().map(|image| image.graph.blank_nearby()).collect();
        Nearby { owed: vec![vec![]; self.shapes.len()], images, ..Nearby::default() }
    }

    /// Fills `nearby` for this tie. A loop has nothing near it.
    #[inline(always)]
    pub fn look_around(&self, tie: Tie, nearby: &mut Nearby) {
        nearby.clear();
        if tie[0] == tie[1] {
            return;
        }
        let Nearby { shared, owed, scratch, .. } = nearby;
        let rows = [self.row(tie[0]), self.row(tie[1])];
        let positions = rows[0].meet(rows[1], scratch);
        if positions.is_empty() {
            return;
        }
        let entries = [rows[0].entries(), rows[1].entries()];
        shared.extend(positions.iter().map(|at| [entries[0][at[0] as usize], entries[1][at[1] as usize]]));
        for (shape, slots) in self.shapes.iter().zip(owed) {
            let ([x, y], mut count) = (shape.ends_owed(), 0);
            slots.resize(2 * shared.len(), 0);
            for (&entries, at) in shared.iter().zip(positions) {
                let [(_, outward), (_, inward)] = shape.owed(tie, entries);
                slots[count] = rows[x].slot_at(at[x] as usize, OUT);
                count += usize::from(outward);
                slots[count] = rows[y].slot_at(at[y] as usize, IN);
                count += usize::from(inward);
            }
            slots.truncate(count);
        }
    }

    /// The stored number of 4-cycles through a node.
    pub fn four_cycles(&self, node: u32) -> u64 {
        self.counts.four_cycles[node as usize]
    }

    /// Adds an absent tie. If partners are tracked, `nearby` must be filled for it.
    #[inline(always)]
    pub fn add(&mut self, tie: Tie, nearby: &Nearby) {
        for ((partners, shape), owed) in self.counts.partners.iter_mut().zip(&self.shapes).zip(&nearby.owed) {
            owed.iter().for_each(|&slot| partners[slot as usize] += 1);
            partners.push(shape.count(&nearby.shared));
        }
        self.recount_four_cycles(tie, 1);
        self.rewire(tie, 1);
        self.ties.push(tie);
    }

    /// Removes a tie, whose `slot` the last tie then takes. `nearby` is as for [`Graph::add`].
    #[inline(always)]
    pub fn remove(&mut self, tie: Tie, slot: usize, nearby: &Nearby) {
        for (partners, owed) in self.counts.partners.iter_mut().zip(&nearby.owed) {
            owed.iter().for_each(|&slot| partners[slot as usize] -= 1);
            partners.swap_remove(slot);
        }
        self.recount_four_cycles(tie, -1);
        self.rewire(tie, -1);
        self.ties.swap_remove(slot);
        match self.ties.get(slot) {
            Some(&[from, to]) if from == to => drop(self.loop_slots.insert(from, slot)),
            Some(&moved) => {
                for (node, other, direction) in ends(self.kind, moved) {
                    self.rows[node as usize].set_slot(other, direction, slot);
                }
            }
            None => {}
        }
    }

    #[inline(always)]
    fn recount_four_cycles(&mut self, tie: Tie, step: i64) {
        if self.counts.four_cycles.is_empty() {
            return;
        }
        let mut cycles = std::mem::take(&mut self.counts.four_cycles);
        self.for_each_four_cycle(tie, |second, third| {
            for node in [tie[0], tie[1], second, third] {
                cycles[node as usize] = cycles[node as usize].wrapping_add_signed(step);
            }
        });
        self.counts.four_cycles = cycles;
    }

    /// A new tie is given the next slot.
    #[inline(always)]
    fn rewire(&mut self, [from, to]: Tie, step: i32) {
        if !self.images.is_empty() {
            self.toggle_images([from, to]);
        }
        if let Some(bits) = &mut self.bits {
            bits.toggle([from, to]);
        }
        for (node, other, direction) in ends(self.kind, [from, to]) {
            let row = &mut self.rows[node as usize];
            shift_degrees(row, direction, step);
            match step {
                1 if from == to => drop(self.loop_slots.insert(node, self.ties.len())),
                _ if from == to => drop(self.loop_slots.remove(&node)),
                1 => row.link(other, direction, self.ties.len()),
                _ => row.unlink(other, direction),
            }
            self.longest_row = self.longest_row.max(row.len());
        }
    }
}

/// The tie's sender and its receiver, each with the node and the direction that the tie has in its row.
#[inline(always)]
fn ends(kind: Kind, [from, to]: Tie) -> [(u32, u32, u32); 2] {
    let [outward, inward] = if kind.is_directed() { [OUT, IN] } else { [BOTH, BOTH] };
    [(from, to, outward), (to, from, inward)]
}

#[inline(always)]
fn shift_degrees(row: &mut Row, direction: u32, step: i32) {
    row.out_degree = row.out_degree.wrapping_add_signed(step * i32::from(direction & OUT != 0));
    row.in_degree = row.in_degree.wrapping_add_signed(step * i32::from(direction & IN != 0));
}

fn rows(network: &Network, ties: &[Tie]) -> Vec<Row> {
    let mut lengths = vec![0u32; network.node_count()];
    for &node in ties.as_flattened() {
        lengths[node as usize] += 1;
    }
    // With no room to spare, nearly every row would soon be moved, and leave a hole that fits no other.
    let mut rows: Vec<Row> =
        lengths.into_iter().map(|length| Row::with_capacity(length as usize + 1)).collect();
    for (slot, &[from, to]) in (0..).zip(ties) {
        for (node, other, direction) in ends(network.kind, [from, to]) {
            let row = &mut rows[node as usize];
            shift_degrees(row, direction, 1);
            if from != to {
                row.push(other, direction, slot);
            }
        }
    }
    rows.iter_mut().for_each(Row::seal);
    rows
}
