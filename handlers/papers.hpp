// Citations of the papers that several parts come from.
#pragma once

#define LITEBED_WANG "L. Wang, \"Content, Topology and Cooperation in In-network Caching\""
#define LITEBED_ROSENSWEIG "E. Rosensweig, \"On the Analysis and Management of Cache Networks\""
#define LITEBED_DOMINGUES "G. Domingues et al., \"Search and Placement in Tiered Cache Networks\""
#define LITEBED_JIN "B. Jin et al., \"On the Delay Scaling Laws of Cache Networks\""
