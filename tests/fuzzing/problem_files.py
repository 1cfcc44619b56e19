"""Small sound files in each format that `lab.problems.load` reads."""

import bz2
import gzip
import io
import lzma
import re
import zipfile

import numpy as np
import openpyxl
import scipy.io
import scipy.sparse

from .mutations import zipped

H = np.array([[4.0, 1, 0], [1, 3, 1], [0, 1, 2]])
SPARSE = scipy.sparse.csc_array(H)
B = np.array([1.0, 2, 3])
ROWS = [["size", "town", "y"], [1.5, "Ayr", 2], [2, "Ely", 3.5], [4, "Ayr", 1], [3, "Ely", 7]]


def _written(write, *arguments, **options) -> bytes:
    """What a library writes, without the time of day that it puts in."""
    file = io.BytesIO()
    write(file, *arguments, **options)
    if not zipfile.is_zipfile(file):
        return re.sub(rb"(?s)^MATLAB 5.{108}", b"MATLAB 5".ljust(116), file.getvalue())
    with zipfile.ZipFile(file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    if properties := members.get("docProps/core.xml"):
        members["docProps/core.xml"] = re.sub(rb"[-\dT:]{19}Z", b"2026-01-01T00:00:00Z", properties)
    return zipped(members)


def workbook(*sheets) -> bytes:
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return _written(book.save)


MATLAB = [
    _written(scipy.io.savemat, {"A": H, "b": B}),
    _written(scipy.io.savemat, {"Problem": {"A": SPARSE, "name": "three"}}),
    _written(scipy.io.savemat, {"A": H.astype(np.int16)}, do_compression=True),
    _written(scipy.io.savemat, {"A": SPARSE, "b": B}, format="4"),
]
NUMPY = [
    _written(np.save, H),
    _written(np.save, B.astype(">f4")),
    _written(np.savez, A=H, b=B),
    _written(scipy.sparse.save_npz, SPARSE),
    _written(scipy.sparse.save_npz, SPARSE.tocoo()),
    _written(scipy.sparse.save_npz, SPARSE.todia()),
    _written(scipy.sparse.save_npz, SPARSE.tobsr()),
]
OCTAVE = [
    b"# Created by Octave\n# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 2 1\n 1 2\n",
    b"# name: A\n# type: sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 2\n1 1 4\n2 2 5\n",
    b"# name: A\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n3\n4\n",
    b"# name: r\n# type: double_range\n# base, limit, increment\n1 5 2\n",
    b"# Created by Octave\n# name: P\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n"
    b"# name: A\n# type: int32 matrix\n# ndims: 2\n 2 2\n2\n1\n1\n2\n",
]
MATRIX_MARKET = [
    b"%%MatrixMarket matrix coordinate real symmetric\n% A note\n2 2 3\n1 1 4\n2 1 -1\n2 2 3.5\n",
    b"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1\n2 2\n",
    b"%%MatrixMarket matrix array integer symmetric\n2 2\n2\n1\n2\n",
    b"3 3 4\n1 1 4\n2 1 1\n2 2 3\n3 3 2\n",
]
HARWELL_BOEING = [
    b"Two by two\n 4 1 1 1 1\nRSA 2 2 3 0\n(3I2) (3I2) (1P,3D9.2) (2F4.1)\nF 1 0\n"
    b" 1 3 4\n 1 2 2\n 4.00D+00-1.00D+00 3.00D+00\n 1.0 2.0\n",
    b"Only places\n 2 1 1 0\nPUA 2 2 2 0\n(3I1) (2I1)\n123\n12\n",
]
TEXT_MATRICES = [
    b"4 1 0\n1 3 1\n0 1 2\n",
    b",a,b\na,2.5,1\nb,1,2e0\n",
    b"2\n2 1\n1 2\n",
    b"# Eigenvalues\n1\n2.5\n10\n",
    b"1 1 4\n2 1 1\n1 2 1\n2 2 3\n3 3 2\n",
    b"row,col,value\n0,0,4\n0,1,1\n1,0,1\n1,1,3\n",
]
COMPRESSED = [
    gzip.compress(TEXT_MATRICES[0], mtime=0),
    bz2.compress(MATRIX_MARKET[0]),
    lzma.compress(NUMPY[0]),
]
LIBSVM = [
    b"+1 1:0.5 3:2\n-1 2:1.5 # A note\n+1 1:-1 2:1\n-1 1:-1 2:1\n",
    b"0.5 qid:1 0:1 1:2\n1.5 qid:1 1:3\n4 qid:2 0:2\n",
]
MATRIX_WORKBOOKS = [workbook(H.tolist(), [B.tolist()])]
RIGHT_SIDES = [b"1\n2\n3\n", b"1, 2, 3\n", b",b\n0,1.5\n1,2\n2,3\n", MATLAB[0], NUMPY[1]]

# Each of these has a column or a variable y.
DELIMITED = [
    b'size,town,y\n1.5,Ayr,2\n2,"Ely, East",3.5\nNA,Ayr,1\n3,Ayr,7\n4,Ayr,0\n',
    "Größe;Tag;y\r\n1,5;2026-01-02;2 %\r\n1.200,5;2026-01-05;3 %\r\n4;2026-02-01;9 %\r\n".encode(),
    "Title\n\nid\tcost\ty\n1\t$1,200.5\t0\n2\t$30\t1\n3\t$45\t1\n".encode("utf-16"),
    b"| x | y |\n|---|---|\n| 1 | 2 |\n| 2 | 5 |\n| 4 | 6 |\n",
    b'"x" "y"\n"1" 1 2\n"2" 3 5\n"3" 4 4\n',
]
ARFF = [
    b"% A note\n@relation r\n@attribute 'the size' numeric\n@attribute town {Ayr,'E ly'}\n"
    b"@attribute y real\n@data\n1.5,Ayr,2\n?,'E ly',3\n4,Ayr,1\n3,'E ly',7\n",
    b"@relation r\n@attribute x integer\n@attribute day date yyyy\n@attribute note string\n"
    b"@attribute y {0,1}\n@data\n{0 1,1 2001,2 a,3 1}\n{0 2,1 2002,2 b}\n{0 5,1 2003,2 a}\n",
]
TABLE_ARRAYS = [
    _written(scipy.io.savemat, {"X": H[:, :2], "y": B}),
    _written(np.savez, X=H[:, :2], y=B),
    _written(np.save, np.rec.fromarrays([H[0], B], names="x,y")),
]
TABLE_WORKBOOKS = [workbook(ROWS)]
