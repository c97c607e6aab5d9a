from support import check, rules_in


def test_a_line():
    check("""
        A := DATA TABLE
             a   b
          r    1    ! aimms-lsp: ignore[entry-between-columns]
          ! aimms-lsp: ignore

          s    1
          t    1
               ^ entry-between-columns
        ;
    """)


def test_a_statement_and_a_file():
    check("""
        ! aimms-lsp: ignore-file[invalid-number]
        ! aimms-lsp: ignore-statement[duplicate-key, needs-quotes]
        A := { a,
               a, b&c } ;
        B := { a, a } ;
                  ^ duplicate-key
        C := 1,5 ;
    """)


def test_unused_and_misspelt_suppressions():
    check("""
        A := 1 ; ! aimms-lsp: ignore
                 ^^^^^^^^^^^^^^^^^^^ unused-suppression (warning)
        ! aimms-lsp: ignore-file[duplicate-rows]
        ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ unused-suppression: did you mean duplicate-row?
        B := "! aimms-lsp: ignore" ;  ! checked with aimms-lsp: fine
    """)


def test_a_rule_that_did_not_run_leaves_its_suppression_alone():
    text = "A := 1 ; ! aimms-lsp: ignore[likely-typo, duplicate-key]"
    assert rules_in(text, disabled=frozenset({"duplicate-key"})) == []
