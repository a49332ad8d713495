//! The papers that the reports cite.

pub(super) const DE_LEON_ZHU: &str = "de Leon, A. R. and Zhu, Y. (2008). ANOVA extensions for mixed \
    discrete and continuous data. Computational Statistics & Data Analysis 52, 2218-2227.";

pub(super) const DE_LEON_CARRIERE: &str = "de Leon, A. R. and Carrière, K. C. (2000). On the \
    one-sample location hypothesis for mixed bivariate data. Communications in Statistics: Theory \
    and Methods 29, 2573-2581.";

pub(super) const KHAMIS: &str = "Khamis, I., Singh, P. and Higgins, J. (2004). Hotelling's T² \
    approximation for bivariate mixed (dichotomous & continuous) data. Conference on Applied \
    Statistics in Agriculture 16. doi:10.4148/2475-7772.1163";

pub(super) const MUDHOLKAR_SUBBAIAH: &str = "Mudholkar, G. S. and Subbaiah, P. (1980). Testing \
    significance of a mean vector: a possible alternative to Hotelling's T². Annals of the \
    Institute of Statistical Mathematics 32, 43-52.";

pub(super) const URQUHART_WILLIAMS: &str = "Urquhart, N. S. and Williams, J. S. Permutation moments \
    of a multivariate test statistic. Cornell University and Colorado State University.";

pub(super) const HOTELLING: &str = "Hotelling, H. (1931). The generalization of Student's ratio. \
    Annals of Mathematical Statistics 2, 360-378.";

pub(super) const WILKS: &str = "Wilks, S. S. (1932). Certain generalizations in the analysis of \
    variance. Biometrika 24, 471-494.";

pub(super) const KRISHNAMOORTHY_YU: &str = "Krishnamoorthy, K. and Yu, J. (2004). Modified Nel and \
    Van der Merwe test for the multivariate Behrens-Fisher problem. Statistics & Probability \
    Letters 66, 161-169.";

pub(super) const WESTFALL_YOUNG: &str =
    "Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.";

pub(super) const LANDIS: &str = "Landis, J. R., Heyman, E. R. and Koch, G. G. (1978). Average partial \
    association in three-way contingency tables. International Statistical Review 46, 237-254.";

pub(super) const JOHANSEN: &str = "Johansen, S. (1980). The Welch-James approximation to the distribution of \
    the residual sum of squares in a weighted linear regression. Biometrika 67, 85-92.";

pub(super) const FREEDMAN_LANE: &str = "Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of \
    reported significance levels. Journal of Business & Economic Statistics 1, 292-298.";

pub(super) const OBRIEN: &str = "O'Brien, P. C. (1984). Procedures for comparing samples with multiple \
    endpoints. Biometrics 40, 1079-1087.";
