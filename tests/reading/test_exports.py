"""Other forms of the survey exports and print-outs in inputs/exports/."""

from pathlib import Path

import pytest

from tests.reading.expect import LEVELS, lines, noted, pairs, reads_as, refused

EXPORTS = Path(__file__).with_name("inputs") / "exports"
QUESTIONS = ("How sure were you in May?", "How sure are you now?")
IMPORT_IDS = ['"{""ImportId"":""QID1""}"'] * 2
SAS = """
                 Table of before by after

        before            after

        Frequency        ‚Strongly‚        ‚Strongly‚  Total
                         ‚ disagre‚        ‚ agree  ‚
                         ‚e       ‚Neutral ‚        ‚
        ƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆ
        Strongly disagre ‚     20 ‚      7 ‚      3 ‚     30
        e                ‚        ‚        ‚        ‚
        ƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆ
        Neutral          ‚      4 ‚     15 ‚      9 ‚     28
        ƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆ
        Strongly agree   ‚      1 ‚      2 ‚     11 ‚     14
        ƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆƒƒƒƒƒƒƒƒˆ
        Total                  25       24       23       72

                   Frequency Missing = 3
"""
PRINTED = {
    "tabyl with totals": """
 before/after Low Medium High Total
          Low  20      7    3    30
       Medium   4     15    9    28
         High   1      2   11    14
        Total  25     24   23    72
""",
    "tabyl with percentages": """
 before        Low     Medium       High
    Low 66.7% (20) 23.3%  (7) 10.0%  (3)
 Medium 14.3%  (4) 53.6% (15) 32.1%  (9)
   High  7.1%  (1) 14.3%  (2) 78.6% (11)
""",
    "tabyl with a title": """
        after
 before   Low Medium High
    Low    20      7    3
 Medium     4     15    9
   High     1      2   11
""",
    "reprex with its code": """
``` r
x <- read.csv("pain.csv")
table(x$before, x$after)
#>
#>          Low Medium High
#>   Low     20      7    3
#>   Medium   4     15    9
#>   High     1      2   11
```
""",
    "tibble, pivoted": """
#> # A tibble: 3 × 4
#>   before   Low Medium  High
#>   <fct>  <int>  <int> <int>
#> 1 Low       20      7     3
#> 2 Medium     4     15     9
#> 3 High       1      2    11
""",
    "caret": """
Confusion Matrix and Statistics

          Reference
Prediction Low Medium High
    Low     20      7    3
    Medium   4     15    9
    High     1      2   11

Overall Statistics

               Accuracy : 0.6389
                 95% CI : (0.5171, 0.7488)
                  Kappa : 0.4555

Statistics by Class:

                     Class: Low Class: Medium Class: High
Sensitivity              0.8000        0.6250      0.4783
Specificity              0.7872        0.7292      0.9388
""",
    "randomForest": """
        OOB estimate of  error rate: 36.11%
Confusion matrix:
       Low Medium High class.error
Low     20      7    3   0.3333333
Medium   4     15    9   0.4642857
High     1      2   11   0.2142857
""",
    "SPSS classification table": """
Observed→Predicted→→→
→Low→Medium→High→Percent Correct
Low→20→7→3→66.7%
Medium→4→15→9→53.6%
High→1→2→11→78.6%
Overall Percentage→34.7%→33.3%→31.9%→63.9%
""",
    "accuracy on both edges": """
→Low→Medium→High→Accuracy
Low→20→7→3→0.67
Medium→4→15→9→0.54
High→1→2→11→0.79
Accuracy→0.80→0.63→0.48→0.64
""",
    "ArcGIS": """
OBJECTID,ClassValue,Low,Medium,High,Total,U_Accuracy,Kappa
1,Low,20,7,3,30,0.666667,0
2,Medium,4,15,9,28,0.535714,0
3,High,1,2,11,14,0.785714,0
4,Total,25,24,23,72,0,0
5,P_Accuracy,0.8,0.625,0.478261,0,0.638889,0
6,Kappa,0,0,0,0,0,0.4555
""",
    "RapidMiner": """
→true Low→true Medium→true High→class precision
pred. Low→20→7→3→66.67%
pred. Medium→4→15→9→53.57%
pred. High→1→2→11→78.57%
class recall→80.00%→62.50%→47.83%→
""",
    "land cover": """
1990 \\ 2020,Low,Medium,High,Total 1990,Loss
Low,20,7,3,30,10
Medium,4,15,9,28,13
High,1,2,11,14,3
Total 2020,25,24,23,72,
Gain,5,9,12,,
""",
    "Weka with its summary": """
Correctly Classified Instances          46               63.8889 %
Kappa statistic                          0.4555

=== Confusion Matrix ===

  a  b  c   <-- classified as
 20  7  3 |  a = Low
  4 15  9 |  b = Medium
  1  2 11 |  c = High
""",
    "CrossTable, as SPSS": """
             | after
      before |      Low  |   Medium  |     High  | Row Total |
-------------|-----------|-----------|-----------|-----------|
         Low |       20  |        7  |        3  |       30  |
             |   66.667% |   23.333% |   10.000% |   41.667% |
-------------|-----------|-----------|-----------|-----------|
      Medium |        4  |       15  |        9  |       28  |
             |   14.286% |   53.571% |   32.143% |   38.889% |
-------------|-----------|-----------|-----------|-----------|
        High |        1  |        2  |       11  |       14  |
             |    7.143% |   14.286% |   78.571% |   19.444% |
-------------|-----------|-----------|-----------|-----------|
Column Total |       25  |       24  |       23  |       72  |
-------------|-----------|-----------|-----------|-----------|
""",
    "PROC FREQ, as a list": """
                                 Cumulative    Cumulative
before    after     Frequency     Percent     Frequency      Percent
---------------------------------------------------------------------
Low       Low             20       27.78            20        27.78
Low       Medium           7        9.72            27        37.50
Low       High             3        4.17            30        41.67
Medium    Low              4        5.56            34        47.22
Medium    Medium          15       20.83            49        68.06
Medium    High             9       12.50            58        80.56
High      Low              1        1.39            59        81.94
High      Medium           2        2.78            61        84.72
High      High            11       15.28            72       100.00
""",
}


@pytest.mark.parametrize("name", PRINTED)
def test_print_outs(name):
    reads_as(PRINTED[name].replace("→", "\t"))


def test_proc_freq_in_its_own_font_with_wrapped_labels():
    table = reads_as(SAS, ["Strongly disagree", "Neutral", "Strongly agree"])
    assert (table.row_name, table.column_name) == ("before", "after")
    assert noted(table, "left out 3")


@pytest.mark.parametrize("name", ["sas-freq.txt", "crosstable.txt", "weka.txt"])
def test_two_print_outs_are_refused(name):
    refused(2 * (EXPORTS / name).read_text("utf-8"), "only one")


def test_a_print_out_without_counts_is_refused():
    text = (EXPORTS / "sas-freq.txt").read_text("utf-8").splitlines()
    kept = [x for x in text if "Frequency" not in x and not x.startswith((*LEVELS, "None", "Mild"))]
    refused("\n".join(kept))


@pytest.mark.parametrize(
    ("top", "extra"),
    [
        ([("Q1", "Q2"), QUESTIONS, IMPORT_IDS], ()),
        ([("Exported:", "May"), (), ("Q1", "Q2"), QUESTIONS, IMPORT_IDS], ()),
        ([("Q1", "Q2"), QUESTIONS], ()),
        (
            [("Q1", "Q2", "ResponseId", "Finished"), (*QUESTIONS, "Response ID", "Finished")],
            ("R", 1),
        ),
        ([(*QUESTIONS, "Respondent ID"), ("Response", "Response", "")], (7,)),
        ([QUESTIONS, ("Response", "Response")], ()),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("labels", [LEVELS, ["1", "2", "3"]])
def test_survey_exports(top, extra, labels):
    rows = [(*x, *(f"{y}{i}" if y != 1 else y for y in extra)) for i, x in enumerate(pairs(labels))]
    table = reads_as(lines([*top, *rows]), labels)
    assert (table.row_name, table.column_name) == QUESTIONS


def test_qualtrics_columns_answer_to_their_codes_too():
    reads_as(
        lines([("Q1", "Q2"), QUESTIONS, IMPORT_IDS, *pairs()]), rows="Q1", columns=QUESTIONS[1]
    )


def test_a_surveymonkey_question_in_parts():
    top = [("Respondent ID", "Your pain", ""), ("", "After", "Before")]
    table = reads_as(lines([*top, *((i, b, a) for i, (a, b) in enumerate(pairs()))]))
    assert table.row_name == "Your pain - Before"
