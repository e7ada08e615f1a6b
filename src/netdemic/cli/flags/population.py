"""The settings of the population."""

from netdemic.cli.flags.base import Flag, Noun

_KINDS = (
    "degrees, correlated, groups, weighted, clustered, swapping, dormant, activity, fleeting or "
    "well-mixed. With a FILE, it is measured from that network."
)

_FLAGS = {
    "columns": Flag(
        str,
        "A,B",
        "The two columns of people, by heading or position from 1; + joins the parts of an ID.",
    ),
    "missing": Flag(str, "CODE,…", "The codes for nobody or for no answer, or 'none'."),
    "weight": Flag(str, "COLUMN", "Use these edge weights; 'contacts' counts the rows."),
    "min_weight": Flag(float, "W", "Drop edges lighter than this."),
    "unweighted": Flag(bool, None, "Use weights only for --min-weight."),
    "nodes": Flag(str, "FILE", "A table of people, with attributes; all of them count."),
    "node_columns": Flag(str, "A[+B]", "The column of labels in --nodes, or their parts."),
    "groups": Flag(
        str,
        "ATTRIBUTE",
        "Give curves, starts and vaccination per group. Models and --r0 then heed their mixing.",
    ),
    "directed": Flag(bool, None, "An edge transmits from its first person to its second only."),
    "susceptibility": Flag(
        str,
        "SPEC",
        "Each person's factor on being infected: a column of --nodes, or GROUP=FACTOR,….",
    ),
    "infectivity": Flag(str, "SPEC", "Each person's factor on infecting, likewise."),
    "contact_matrix": Flag(
        str, "FILE", "In place of FILE: a person of each row's mean partners in each column."
    ),
    "shares": Flag(
        str, "SPEC", "Each group's share or people: N,N,… in order, GROUP=N,…, or a file."
    ),
    "transposed": Flag(bool, None, "The contact matrix has a column for each person's group."),
    "select": Flag(str, "VALUE,…", "Of a table of many contact matrices, the rows with these."),
    "dispersion": Flag(float, "K", "Negative binomial degrees for a contact matrix, not Poisson."),
    "degrees": Flag(
        str,
        "SPEC",
        "In place of FILE: poisson:MEAN, regular:K, negative-binomial:MEAN,DISPERSION, "
        "power-law:EXPONENT,MAX[,MIN[,CUTOFF]], a table such as 2=0.8,3=0.2, or a survey or "
        "diary file.",
    ),
    "column": Flag(
        str,
        "NAME",
        "The column of a survey's degrees, a diary's participants or a long matrix's means.",
    ),
    "counts": Flag(str, "NAME", "The survey's column of counts or shares, or 'none'."),
    "diary": Flag(bool, None, "Whether each row of the survey is one contact.", negatable=True),
    "kind": Flag(str, "KIND", f"The kind of population: {_KINDS}"),
    "assortativity": Flag(float, "R", "correlated: the correlation of partners' degrees."),
    "weights": Flag(str, "W=P,…", "weighted: each weight's probability."),
    "triangles": Flag(str, "SPEC", "clustered: triangles each, like --degrees (single edges)."),
    "rate": Flag(float, "RATE", "swapping: how fast a partnership is replaced."),
    "forming_rate": Flag(float, "RATE", "dormant: how fast a free stub pairs."),
    "ending_rate": Flag(float, "RATE", "dormant, activity: how fast a partnership ends."),
    "discordant_forming": Flag(float, "FACTOR", "activity: on the forming of S–I pairs."),
    "discordant_ending": Flag(float, "FACTOR", "activity: on the ending of S–I pairs."),
    "contacts": Flag(float, "K", "well-mixed: contacts per person."),
    "num_nodes": Flag(float, "N", "Draw this many people from the description."),
    "format": Flag(
        str,
        "NAME",
        "Reading: edges, matrix, adjlist, mtx, graphml, gexf, gml, pajek, dl, dot, json, leda, "
        "lgl or tgf.",
    ),
    "header": Flag(bool, None, "Reading: whether the first row holds headings.", negatable=True),
    "separator": Flag(str, "NAME", "Reading: comma, semicolon, tab, space or bar."),
    "decimal": Flag(str, "MARK", "Reading: the decimal mark."),
    "comments": Flag(bool, None, "Reading: whether # and % begin comments.", negatable=True),
    "encoding": Flag(str, "NAME", "Reading: such as cp1250."),
    "sheet": Flag(str, "NAME", "Reading: the sheet of a workbook."),
    "two_sided": Flag(bool, None, "Reading: equal labels in the two columns differ."),
}

POPULATION = Noun(
    _FLAGS,
    file_only=("file", "joint", "isolated", "motifs", "mixing", "balance"),
    alternatives=(("file", "degrees", "contact_matrix"),),
)
