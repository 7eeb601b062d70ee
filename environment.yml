# In a clone: conda env create, then conda activate rfedu, then rfedu lab.
name: rfedu
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - babel>=2.13
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - mistune>=3.0
  - myst-nb>=1.2
  - nbgrader>=0.9.5,<0.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pillow>=10.3
  - psutil>=5.9
  - pyyaml>=6.0
  - scipy>=1.13
  - sphinx-book-theme>=1.1
  - tqdm>=4.66
  - voila>=0.5.8
  - pytest>=8.2
  - pytest-xdist>=3.6
  - pip
  - pip:
      - latex2mathml>=3.77
      - sphinx-mathjax-offline>=0.0.2
      - sphinx-revealjs>=3.0,<4
      - -e .
