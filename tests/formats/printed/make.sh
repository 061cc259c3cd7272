#!/bin/sh
# Writes this folder's files with the real programs: R with igraph, Macaulay2, Graphviz and nauty.
# drift-*: one drift matrix. graph-*: 1->2, 2->3, 3->1, 3->4. unread-*: formats that are refused.
cd "$(dirname "$0")" || exit
Rscript - <<'END'
suppressMessages({library(igraph); library(Matrix)})
printed <- function(name, value) capture.output(value, file = name)
M <- rbind(c(-1, 0, 0), c(0.5, -2, 0), c(0, 3, -1))
printed("drift-r.txt", M)
printed("drift-r-sparse.txt", Matrix(M, sparse = TRUE))
g <- graph_from_data_frame(data.frame(from = c(3, 3, 1, 2), to = c(4, 1, 2, 3)))
printed("graph-r-edgelist.txt", as_edgelist(g))
for (format in c("dot", "gml", "graphml", "ncol")) write_graph(g, paste0("graph-igraph.", format), format)
for (format in c("lgl", "leda", "pajek")) write_graph(g, paste0("unread-", format, ".txt"), format)
printed("unread-igraph.txt", g)
printed("unread-dput.txt", dput(M))
END
macaulay2() {
    printf 'needsPackage "Graphs";\n%s\n' "$2" | M2 --silent -q --no-readline | sed '1,/^i2/d; /^i3/d' >"$1"
}
macaulay2 drift-m2.txt 'matrix {{-1,0,0},{1/2,-2,0},{0,3,-1}}'
macaulay2 drift-m2-string.txt 'toExternalString matrix {{-1,0,0},{1/2,-2,0},{0,3,-1}}'
macaulay2 drift-m2-tex.txt 'tex matrix {{-1,0,0},{1/2,-2,0},{0,3,-1}}'
macaulay2 graph-m2.txt 'digraph {{1,2},{2,3},{3,1},{3,4}}'
macaulay2 graph-m2-edges.txt 'edges digraph {{1,2},{2,3},{3,1},{3,4}}'
echo 'digraph {1->2->3->1 3->4}' | dot -Tdot >graph-graphviz.dot
echo 'digraph {1->2}' | dot -Tplain >unread-graphviz.txt
echo '&BP?' | nauty-showg >unread-showg.txt
