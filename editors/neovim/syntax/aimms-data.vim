" The colours that need no server. Its semantic tokens add those of the columns.
if exists('b:current_syntax')
  finish
endif

syntax case ignore
syntax iskeyword @,48-57,_,192-255

syntax match aimmsKeyword /\<data\>\%(\s\+table\>\|\ze\s*\%({\|!\|$\)\)/
syntax match aimmsKeyword /\<composite\s\+table\>/
syntax match aimmsOperator /[-+*/^:]=\$\?\|\.\.\|^\s*\zs+\ze\%(\s\|$\)/
syntax match aimmsNumber /\%(\k\|[-+.]\)\@1<![-+]\?\%(\d\+\%(\.\.\@!\d*\)\?\|\.\d\+\)\%(e[-+]\?\d\+\)\?\%(\k\|[-+]\|\.\d\)\@!/
syntax match aimmsNumber /\%(\k\|[-+]\)\@1<![-+]\?\%(inf\|na\|zero\)\%(\k\|[-+]\)\@!/
syntax region aimmsUnit start=/\[/ end=/\]/ oneline
syntax region aimmsElement start=/'/ skip=/\\./ end=/'/ oneline
syntax region aimmsString start=/"/ skip=/\\./ end=/"/ oneline
syntax match aimmsComment /!.*/ contains=@Spell
syntax region aimmsComment start=/\/\*/ end=/\*\// contains=@Spell

syntax sync minlines=200

highlight default link aimmsKeyword Keyword
highlight default link aimmsOperator Operator
highlight default link aimmsNumber Number
highlight default link aimmsUnit Type
highlight default link aimmsElement Constant
highlight default link aimmsString String
highlight default link aimmsComment Comment

let b:current_syntax = 'aimms-data'
