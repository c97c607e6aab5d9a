" A model file: the data syntax, and the outline of its declarations.
if exists('b:current_syntax')
  finish
endif

runtime! syntax/aimms-data.vim

syntax case match
syntax match aimmsDeclaration /^\s*\zs\u\a\+\ze \h\w*\s*[{;]\s*$/
syntax match aimmsAttribute /^\s*\zs\u\a\+\ze:\s/
syntax match aimmsComment /^##.*/

highlight default link aimmsDeclaration Structure
highlight default link aimmsAttribute Label

let b:current_syntax = 'aimms'
