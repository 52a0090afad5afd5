//! What is known of the streets besides their costs, from Python's arrays.

use carprs_core::Cost;
use carprs_core::districts::{self, Contacts, Tie};
use carprs_core::mixed::Leg;
use carprs_core::tidy::{self, MapLink, Shape};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

#[pyclass(frozen, module = "carprs._core")]
pub struct StreetMap(pub tidy::StreetMap);

#[pymethods]
impl StreetMap {
    #[new]
    #[pyo3(signature = (*, links, headings, weights, junctions, way_links))]
    fn new(
        py: Python<'_>,
        links: PyReadonlyArray2<'_, i64>,
        headings: PyReadonlyArray2<'_, f64>,
        weights: PyReadonlyArray1<'_, f64>,
        junctions: PyReadonlyArray1<'_, i64>,
        way_links: PyReadonlyArray1<'_, i64>,
    ) -> PyResult<Self> {
        let (links, headings, weights) =
            (links.as_slice()?, headings.as_slice()?, weights.as_slice()?);
        let (junctions, way_links) = (junctions.as_slice()?, way_links.as_slice()?);
        let narrow = |amount: i64| amount.min(i32::MAX.into()) as i32;
        let link = |(row, headings): (&[i64], &[f64])| MapLink {
            ends: [row[0] as u32, row[1] as u32],
            leg: Leg { cost: narrow(row[2]), time: narrow(row[3]) },
            shape: (u32::try_from(row[4]).ok())
                .map(|name| Shape { name, headings: [headings[0] as f32, headings[1] as f32] }),
        };
        Ok(Self(py.detach(|| {
            tidy::StreetMap::new(
                links.chunks(5).zip(headings.chunks(2)).map(link).collect(),
                weights.to_vec(),
                junctions.iter().map(|&junction| junction as u32).collect(),
                way_links.iter().map(|&link| link.try_into().ok()).collect(),
            )
        })))
    }
}

#[pyclass(frozen, module = "carprs._core")]
pub struct Territory(pub districts::Territory);

#[pymethods]
impl Territory {
    #[new]
    #[pyo3(signature = (tasks, *, contacts, island_price, ties, change_price))]
    fn new(
        py: Python<'_>,
        tasks: usize,
        contacts: Option<PyReadonlyArray2<'_, i64>>,
        island_price: Option<Cost>,
        ties: PyReadonlyArray2<'_, i64>,
        change_price: Cost,
    ) -> PyResult<Self> {
        let (contacts, ties) =
            (contacts.as_ref().map(|own| own.as_slice()).transpose()?, ties.as_slice()?);
        let pair = |row: &[i64]| (row[0] as u32, row[1] as u32, row[2]);
        let tie = |row: &[i64]| Some(Tie { label: row[0].try_into().ok()?, is_firm: row[1] != 0 });
        Ok(Self(py.detach(|| districts::Territory {
            contacts: contacts.map(|rows| Contacts::new(tasks, rows.chunks(3).map(pair))),
            island_price,
            ties: ties.chunks(2).map(tie).collect(),
            change_price,
        })))
    }
}
