"""This module lists the names that every model has, by the vendor's function reference."""

_AFTER_ALL = """
    AbbrMonths AbbrWeekdays AimmsStringConstantElements Assertions AttributeNames
    AuthorizationLevels AvailableCharacterEncodings BasicValues CaseComparisonModes
    CaseFileContentTypes CaseTypes Cases CharacterEncodings Colors ColumnTypes
    ConstraintProgrammingRowTypes Constraints Conventions DataCategories DataColumnCharacteristics
    DataFiles DataSets DataSourceProperties DatabaseTables DefinedParameters DefinedSets
    DifferencingModes ExecutionStatuses FileAttributes Files Functions GMPEvents GMPExtensions
    GeneratedMathematicalPrograms IdentifierTypes Identifiers Indices IntegerVariables Intrinsics
    IsolationLevels Keywords Macros MathematicalProgrammingRowTypes MathematicalProgrammingTypes
    MathematicalPrograms MatrixManipulationDirections MatrixManipulationProgrammingTypes Months
    NonLinearConstraints Options Parameters PredeclaredIdentifiers Procedures ProfilerTypes
    ProgressCategories Quantities RowColumnStatuses RowTypes Sections Sets SolutionStates
    SolverInterrupts SolverSessionCompletionObjects SolverSessions Solvers StochasticConstraints
    StochasticGenerationModes StochasticParameters StochasticScenarios StochasticVariables
    SuffixNames Symbols TimeZones UpdatableIdentifiers ValueKeywords Variables VariablesConstraints
    ViolationTypes Weekdays
"""
_AFTER_CURRENT = """
    AuthorizationLevel AutoUpdatedDefinitions Case CaseFileContentType CaseSelection DataSet
    DefaultCaseType ErrorMessage File FileName GeneratedMathematicalProgram Group Inputs
    MatrixBlockSizes MatrixColumnCount MatrixRowCount PageNumber Solver User
"""
_OTHERS = """
    ASCIICharacterEncodings ASCIIUnicodeCharacterEncodings AggregationTypes AimmsStringConstants
    CaseFileURL ContinueAbort DiskWindowVoid Integers LocaleAllAbbrMonths LocaleAllAbbrWeekdays
    LocaleAllMonths LocaleAllWeekdays LocaleLongDateFormat LocaleShortDateFormat LocaleTimeFormat
    LocaleTimeZoneName LocaleTimeZoneNameDST MaximizingMinimizing MergeReplace ODBCDateTimeFormat
    OnOff ProfilerData TimeSlotCharacteristics UnicodeCharacterEncodings YesNo IndexErrorCategories
    IndexErrorCodes IndexErrorSeverities IndexExecutionStatus IndexPendingErrors
    LocaleIndexAbbrMonths LocaleIndexAbbrWeekdays LocaleIndexMonths LocaleIndexWeekdays
    SecondIndexIdentifiers FlowCost
"""
_STEMS = _AFTER_ALL.lower().split()
_NAMES = [*_OTHERS.lower().split(), *("current" + stem for stem in _AFTER_CURRENT.lower().split())]

# The sets whose elements are names of identifiers.
_OF_IDENTIFIERS = """
    Assertions Constraints Conventions DatabaseTables DefinedParameters DefinedSets Files Functions
    Identifiers Indices IntegerVariables Macros MathematicalPrograms NonLinearConstraints Parameters
    Procedures Quantities Sections Sets StochasticConstraints StochasticParameters
    StochasticVariables UpdatableIdentifiers Variables VariablesConstraints
"""
_ATTRIBUTES = """
    Annotation BaseUnit BeginDate Comment Complement Convention Conversion Conversions Cost
    CurrentPeriod Default Definition Dependency Device Distribution Encoding EndDate From
    FromMultiplier Index IndexDomain InitialData IntervalLength Mode Name NonvarStatus OrderBy
    Parameter PerIdentifier PerQuantity PerUnit Priority Property Quantity Range Region RelaxStatus
    Stage SubsetOf Tags Text TimeslotFormat To ToMultiplier Uncertainty Unit
"""

# All in lower case. The attributes are those of what holds data, or says how a file is read.
ATTRIBUTES = frozenset(_ATTRIBUTES.lower().split())
IDENTIFIER_SETS = frozenset("all" + stem for stem in _OF_IDENTIFIERS.lower().split())
PREDECLARED = frozenset(
    [*_NAMES, *("all" + stem for stem in _STEMS), *("index" + name for name in _STEMS + _NAMES)]
)

CASE_OPTION = "case_sensitive_element_comparison"
UPPER_BOUND_OPTION = "element_sequence_always_include_upper_bound"
