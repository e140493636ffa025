import numpy as np

from bcp.formulation.matrix import Matrix


def test_the_entries_of_a_cell_add_up():
    ones = [(np.array([2, 0, 2]), np.array([1, 1, 1])), (np.array([0]), np.array([0]))]
    others = np.array([2, 2, 0]), np.array([0, 0, 1])
    matrix = Matrix.of(4, ones, others, np.array([-3, 7, 5]))
    assert matrix.dense(2).tolist() == [[1, 6], [0, 0], [4, 2], [0, 0]]
    assert matrix.take(np.array([2, 0])).worth(np.array([1.0, 10.0])).tolist() == [24, 61]
