# Writes the man page `page` from the help of `program`, so that the two cannot differ.
# `docs` is the folder of the manual, below the installation's prefix.

function(udl_output variable)
  execute_process(COMMAND ${program} ${ARGN} OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

# Keeps roff from reading anything in the text as a request, a hyphen or a curly quote.
function(udl_escape variable)
  string(REPLACE "\\" "\\e" text "${${variable}}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REPLACE "'" "\\(aq" text "${text}")
  string(REPLACE "\n." "\n\\&." text "${text}")
  set(${variable} "${text}" PARENT_SCOPE)
endfunction()

function(udl_section variable command)
  udl_output(help ${command} --help)
  udl_escape(help)
  string(REGEX MATCH "Example:\n.*" example "${help}")
  string(REPLACE "${example}" "" help "${help}")
  string(REGEX REPLACE "^Example:\n(.*[^\n])\n*$" "\\1" example "${example}")
  string(REGEX REPLACE "\n  \\\\-h,[^\n]*" "" help "${help}")
  string(REGEX REPLACE "\nUsage: ([^\n]*)" ".\n.PP\n.B \\1" help "${help}")
  string(REGEX REPLACE "\n(Positionals|Options):" "" help "${help}")
  # A name ends at two spaces, or at a line break if it is long.
  string(REGEX REPLACE "\n   +" "  " help "${help}")
  string(REGEX REPLACE "\n  ([^ \n]+( [^ \n]+)*)  +" "\n.TP\n.B \\1\n" help "${help}")
  string(REGEX REPLACE "\n+" "\n" help "${help}")
  set(${variable} ".SS ${command}\n${help}.PP\nExample:\n.EX\n${example}\n.EE\n" PARENT_SCOPE)
endfunction()

udl_output(version --version)
string(STRIP "${version}" version)
udl_output(overview --help)
string(REGEX MATCHALL "\n  [a-z]+ " commands "${overview}")
set(sections "")
foreach(command IN LISTS commands)
  string(STRIP "${command}" command)
  udl_section(section ${command})
  string(APPEND sections "${section}")
endforeach()

file(WRITE ${page} ".TH UDL 1 \"\" \"${version}\" \"User Commands\"
.nh
.SH NAME
udl \\- U\\-Datalog with stratified negation
.SH SYNOPSIS
.B udl
.I COMMAND
.RI [ OPTIONS ]
.RI [ ARGUMENTS ]
.SH DESCRIPTION
.B udl
runs Datalog goals with updates as transactions, negates and normalises constraints, compiles
programs to their compositional semantics, and tests other engines against its own results.
Results go to standard output in a stable order. Warnings and errors go to standard error.
.SH COMMANDS
${sections}.SH EXIT STATUS
.TP
.B 0
Done. A goal without answers counts as done.
.TP
.B 1
The answer is no: an abort, an unsolvable constraint, a counterexample, a rejected certificate or a
difference.
.TP
.B 2
Bad input or usage.
.TP
.B 3
A limit was reached.
.SH FILES
.TP
.I ~/.udl_history
The history of
.BR \"udl repl\" .
.SH SEE ALSO
The manual and its examples, in
.I ${docs}
below the prefix of the installation.
")
