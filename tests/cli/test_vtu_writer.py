"""VTK's own reader and meshio give back what was written."""

import subprocess

import meshio
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import VTK_LINE, VTK_TETRA, VTK_TRIANGLE
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

NAME = '<x & "y">/3'


@pytest.mark.parametrize("dim, cells, vtk_type, meshio_type", [
    (1, 4096, VTK_LINE, "line"), (2, 1, VTK_TRIANGLE, "triangle"), (2, 5000, VTK_TRIANGLE, "triangle"),
    (3, 4097, VTK_TETRA, "tetra")])
def test_readers_agree_with_the_data(build_dir, tmp_path, dim, cells, vtk_type, meshio_type):
    path = tmp_path / "row.vtu"
    subprocess.check_call([build_dir / "tests/front/vtu_driver", str(dim), str(cells), path])
    points = np.concatenate([np.eye(4, 3, -1)[:dim + 1] + [2 * cell, 0, 0] for cell in range(cells)])
    connectivity = np.arange(len(points)).reshape(cells, dim + 1)
    fields = {NAME: points[:, 0] / 3, "position": points if dim > 1 else points[:, 0]}

    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    assert np.array_equal(vtk_to_numpy(grid.GetPoints().GetData()), points)
    assert np.array_equal(vtk_to_numpy(grid.GetCells().GetData()).reshape(cells, -1)[:, 1:], connectivity)
    assert set(vtk_to_numpy(grid.GetCellTypesArray())) == {vtk_type}

    mesh = meshio.read(path)
    assert np.array_equal(mesh.points, points)
    assert np.array_equal(mesh.cells_dict[meshio_type], connectivity)
    for name, values in fields.items():
        assert np.array_equal(vtk_to_numpy(grid.GetPointData().GetArray(name)), values)
        assert np.array_equal(mesh.point_data[name], values)
